package dev.medallion.operators.internal.latest;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.operators.internal.state.KeyPrefix;
import dev.medallion.operators.internal.state.PrefixedStore;
import dev.medallion.runtime.internal.memory.MemoryState;
import dev.medallion.schemas.wire.SortedKeys;
import org.junit.jupiter.api.Test;

class PagedWinnersTest {
  private final PrefixedStore store = new PrefixedStore(new MemoryState(), KeyPrefix.PAGED_WINNERS);

  @Test
  void pagesSuitABatchWithAQuarterAsManyKeysAsTheyHoldAlsoAfterARestart() {
    PagedWinners first = new PagedWinners(store);
    assertThat(first.suits(7)).isFalse();
    assertThat(first.suits(8)).isTrue();
    for (long version = 0; version < 2000; version++) {
      first.put(SortedKeys.sortable(version % 1000), SortedKeys.sortable(version));
    }
    first.flush();

    PagedWinners restarted = new PagedWinners(store);

    assertThat(restarted.suits(250)).isTrue();
    assertThat(restarted.suits(249)).isFalse();
    assertThat(restarted.get(SortedKeys.sortable(7))).isEqualTo(SortedKeys.sortable(1007));
    assertThat(restarted.get(SortedKeys.sortable(1000))).isNull();
  }
}

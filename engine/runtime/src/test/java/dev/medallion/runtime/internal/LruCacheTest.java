package dev.medallion.runtime.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class LruCacheTest {
  private final MemoryBudget budget = new MemoryBudget(10_000_000);
  private final LruCache<String, AtomicLong> cache =
      new LruCache<>(budget.allow(2_500_000), (key, bytes) -> bytes.get());

  @Test
  void valueThatWasUsedLongestAgoGoesFirst() {
    for (String key : List.of("a", "b", "c")) {
      cache.put(key, new AtomicLong(1_000_000));
      cache.get("a");
    }

    assertThat(cache.get("b")).isNull();
    assertThat(cache.get("a")).isNotNull();
    assertThat(cache.get("c")).isNotNull();
  }

  @Test
  void valueThatGrewInUseIsWeighedAgain() {
    AtomicLong grown = new AtomicLong(1);
    cache.put("grown", grown);
    cache.get("grown");
    grown.set(3_000_000);
    cache.put("next", new AtomicLong(1));

    assertThat(cache.get("grown")).isNull();
  }

  @Test
  void lastValueStaysHoweverLargeAndClearingGivesAllBack() {
    cache.put("huge", new AtomicLong(5_000_000));
    cache.put("huge", new AtomicLong(6_000_000));

    assertThat(cache.get("huge")).hasValue(6_000_000);
    assertThat(budget.used()).isBetween(6_000_000L, 6_100_000L);
    cache.clear();
    assertThat(budget.used()).isZero();
  }
}

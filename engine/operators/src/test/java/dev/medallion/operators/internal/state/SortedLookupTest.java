package dev.medallion.operators.internal.state;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.runtime.internal.memory.MemoryState;
import dev.medallion.schemas.wire.SortedKeys;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SortedLookupTest {
  @ParameterizedTest
  @CsvSource({"0, 1", "3, 1", "100, 1", "100, 7", "100, 25", "3000, 1"})
  void keysGetTheirValuesHoweverFarApartTheyLie(int count, int step) {
    PrefixedStore store = new PrefixedStore(new MemoryState(), KeyPrefix.WINNERS);
    for (long even = 10; even < 2000; even += 2) {
      store.put(SortedKeys.sortable(even), SortedKeys.sortable(-even));
    }
    List<byte[]> keys =
        LongStream.range(0, count).mapToObj(i -> SortedKeys.sortable(i * step)).toList();
    List<byte[]> found = new ArrayList<>();

    store.getAll(keys, (value, index) -> found.add(index, value));

    assertThat(found).containsExactlyElementsOf(keys.stream().map(store::get).toList());
  }
}

package dev.medallion.operators.internal.state;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.runtime.internal.MemoryBudget;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ExternalSorterTest {
  /** Few different bytes make keys that are equal, or that start one another. */
  private static final byte[] BYTES = {0, 0, 0, 0, 1, -1};

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 500, 60_000})
  void everyEntryComesOnceInOrderOfKey(int count, @TempDir Path folder) {
    MemoryBudget budget = new MemoryBudget(1 << 20);
    ExternalSorter sorter = new ExternalSorter(() -> folder, budget);
    Random random = new Random(count);
    for (int use = 0; use < 2; use++) {
      List<byte[]> keys = new ArrayList<>();
      for (int number = 0; number < count; number++) {
        byte[] key = new byte[random.nextInt(24)];
        for (int i = 0; i < key.length; i++) {
          key[i] = BYTES[random.nextInt(BYTES.length)];
        }
        keys.add(key);
        sorter.add(key, ByteBuffer.allocate(valueLength(number)).putInt(number).array());
      }
      List<byte[]> sorted = new ArrayList<>();
      BitSet whole = new BitSet();

      sorter.drain(
          (key, value) -> {
            int number = ByteBuffer.wrap(value).getInt();
            whole.set(
                number,
                Arrays.equals(key, keys.get(number)) && value.length == valueLength(number));
            sorted.add(key);
          });

      assertThat(sorted).hasSize(count).isSortedAccordingTo(Arrays::compareUnsigned);
      assertThat(whole.cardinality()).isEqualTo(count);
      assertThat(budget.used()).isZero();
      assertThat(folder).isEmptyDirectory();
    }
  }

  private static int valueLength(int number) {
    return number == 30_000 ? 3 << 20 : 4 + number % 100;
  }
}

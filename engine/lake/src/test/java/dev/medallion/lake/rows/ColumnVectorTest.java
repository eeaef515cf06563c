package dev.medallion.lake.rows;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.schemas.ColumnType;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ColumnVectorTest {
  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void removingRowsKeepsTheOthersInOrderAndLeavesRoomForMore(boolean isText) {
    Random random = new Random(1);
    for (int i = 0; i < 2000; i++) {
      ColumnVector vector = new ColumnVector(isText ? ColumnType.STRING : ColumnType.LONG, 0);
      List<@Nullable Object> kept = new ArrayList<>();
      BitSet removed = new BitSet();
      double share = random.nextDouble();
      int rows = random.nextInt(20);
      for (int row = 0; row <= rows; row++) {
        if (row == rows) {
          vector.remove(removed);
        }
        Object value =
            isText ? Integer.toString(row).repeat(random.nextInt(4)) : (Object) random.nextLong();
        Object valueOrNull = random.nextInt(4) == 0 ? null : value;
        vector.add(valueOrNull);
        if (row < rows && random.nextDouble() < share) {
          removed.set(row);
        } else {
          kept.add(valueOrNull);
        }
      }

      assertThat(IntStream.range(0, vector.size).mapToObj(vector::get).toList()).isEqualTo(kept);
    }
  }
}

package dev.medallion.operators.internal.key;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.schemas.ColumnType;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SortKeyTest {
  @Test
  void keysOfNumbersSortByValueWhateverTheirType() {
    assertAscending(
        rank(ColumnType.LONG, null),
        rank(ColumnType.DOUBLE, Double.NEGATIVE_INFINITY),
        rank(ColumnType.DOUBLE, -1e300),
        rank(ColumnType.LONG, Long.MIN_VALUE),
        rank(ColumnType.DOUBLE, -10.5),
        rank(ColumnType.INT, -10),
        rank(ColumnType.DOUBLE, -1e-300),
        rank(ColumnType.DOUBLE, -0.0),
        rank(ColumnType.decimal(9, 4), new BigDecimal("0.0050")),
        rank(ColumnType.INT, 9),
        rank(ColumnType.LONG, 10L),
        rank(ColumnType.DOUBLE, 10.01),
        rank(ColumnType.LONG, Long.MAX_VALUE - 1),
        rank(ColumnType.LONG, Long.MAX_VALUE),
        rank(ColumnType.DOUBLE, Double.POSITIVE_INFINITY),
        rank(ColumnType.DOUBLE, Double.NaN));
    assertThat(rank(ColumnType.INT, 100))
        .isEqualTo(rank(ColumnType.DOUBLE, 100.0))
        .isEqualTo(rank(ColumnType.decimal(9, 2), new BigDecimal("100.00")));
  }

  @Test
  void keysOfTextSortByCodePointAndOfTimesAcrossTheEpoch() {
    assertAscending(
        Stream.of("", "\0", "\0\0", "a", "a\0", "ab", "é", "\uFFFD", "😀")
            .map(text -> rank(ColumnType.STRING, text))
            .toArray(byte[][]::new));
    assertAscending(
        LongStream.of(Long.MIN_VALUE, -257, -256, -2, -1, 0, 1, 255, 256, Long.MAX_VALUE)
            .mapToObj(time -> rank(ColumnType.TIMESTAMP, time))
            .toArray(byte[][]::new));
  }

  private static byte[] rank(ColumnType type, Object value) {
    return new SortKey().value(type, value).end(new byte[] {(byte) 0xFF});
  }

  private static void assertAscending(byte[]... ranks) {
    for (int i = 1; i < ranks.length; i++) {
      assertThat(Arrays.compareUnsigned(ranks[i - 1], ranks[i])).as("rank %d", i).isNegative();
    }
  }
}

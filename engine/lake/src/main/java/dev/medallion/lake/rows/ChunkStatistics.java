package dev.medallion.lake.rows;

import dev.medallion.schemas.ColumnType;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.statistics.Statistics;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;

/**
 * The bounds of one column in one row group. Where a bound could mislead a reader, there is none.
 */
final class ChunkStatistics {
  private static final int LONGEST_BOUND = 256;

  private ChunkStatistics() {}

  /** The first {@code count} of {@code rows} must include a row for each distinct value. */
  static Statistics<?> of(
      ColumnVector vector, ColumnDescriptor column, int[] rows, int count, int nulls) {
    Statistics.Builder statistics =
        Statistics.getBuilderForReading(column.getPrimitiveType()).withNumNulls(nulls);
    if (count == 0) {
      return statistics.build();
    }
    switch (vector.physical) {
      case DOUBLE -> doubles(vector, rows, count, statistics);
      case INT32, INT64, BOOLEAN -> wholeNumbers(vector, rows, count, statistics);
      default -> slices(vector, rows, count, statistics);
    }
    return statistics.build();
  }

  private static void wholeNumbers(
      ColumnVector vector, int[] rows, int count, Statistics.Builder into) {
    long min = Long.MAX_VALUE;
    long max = Long.MIN_VALUE;
    for (int i = 0; i < count; i++) {
      min = Math.min(min, vector.numbers[rows[i]]);
      max = Math.max(max, vector.numbers[rows[i]]);
    }
    int width =
        vector.physical == PrimitiveTypeName.INT64
            ? Long.BYTES
            : vector.physical == PrimitiveTypeName.INT32 ? Integer.BYTES : 1;
    into.withMin(littleEndian(min, width)).withMax(littleEndian(max, width));
  }

  private static void doubles(ColumnVector vector, int[] rows, int count, Statistics.Builder into) {
    double min = Double.POSITIVE_INFINITY;
    double max = Double.NEGATIVE_INFINITY;
    for (int i = 0; i < count; i++) {
      double value = Double.longBitsToDouble(vector.numbers[rows[i]]);
      if (Double.isNaN(value)) {
        // Parquet leaves NaN out of its bounds, but in SQL it is greater than every number.
        return;
      }
      min = value < min ? value : min;
      max = value > max ? value : max;
    }
    into.withNanCount(0)
        .withMin(littleEndian(Double.doubleToLongBits(min == 0 ? -0.0 : min), Long.BYTES))
        .withMax(littleEndian(Double.doubleToLongBits(max == 0 ? 0.0 : max), Long.BYTES));
  }

  private static void slices(ColumnVector vector, int[] rows, int count, Statistics.Builder into) {
    int min = rows[0];
    int max = rows[0];
    for (int i = 1; i < count; i++) {
      if (compare(vector, rows[i], max) > 0) {
        max = rows[i];
      } else if (compare(vector, rows[i], min) < 0) {
        min = rows[i];
      }
    }
    boolean longMin = vector.length(min) > LONGEST_BOUND;
    boolean longMax = vector.length(max) > LONGEST_BOUND;
    if ((longMin || longMax) && !vector.type.equals(ColumnType.STRING)) {
      return;
    }
    byte[] upper = longMax ? TextBounds.above(vector, max) : vector.slice(max);
    if (upper != null) {
      into.withMin(longMin ? TextBounds.below(vector, min) : vector.slice(min)).withMax(upper);
    }
  }

  private static int compare(ColumnVector vector, int one, int other) {
    byte[] bytes = vector.bytes;
    int from = vector.start(one);
    int otherFrom = vector.start(other);
    if (vector.physical == PrimitiveTypeName.FIXED_LEN_BYTE_ARRAY
        && bytes[from] != bytes[otherFrom]) {
      return Byte.compare(bytes[from], bytes[otherFrom]);
    }
    return Arrays.compareUnsigned(
        bytes, from, from + vector.length(one), bytes, otherFrom, otherFrom + vector.length(other));
  }

  private static byte[] littleEndian(long value, int width) {
    return Arrays.copyOf(
        ByteBuffer.allocate(Long.BYTES).order(ByteOrder.LITTLE_ENDIAN).putLong(value).array(),
        width);
  }
}

package dev.medallion.gold;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.expression.EvaluationException;
import dev.medallion.pipeline.expression.ExpressionCompiler;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.MedallionException;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.AvroOutput;
import dev.medallion.schemas.wire.SortedKeys;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.math.RoundingMode;
import java.time.ZoneId;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A value that is not null, with its type, since a column's type may widen while it is stored. */
record Value(ColumnType type, Object object) {
  private static final ColumnType.Kind[] KINDS = ColumnType.Kind.values();
  private static final MathContext DIGITS_OF_A_DOUBLE = new MathContext(15);
  private static final long EXACT_AS_DOUBLE = 1_000_000_000_000_000L;
  private static final int DECIMAL_BYTES = 32;
  private static final int BYTES_AROUND_THE_CONTENT = 72;

  static void write(AvroOutput out, ColumnType type, @Nullable Object value) {
    ColumnType written = value == null ? ColumnType.VOID : type;
    out.writeLong(written.kind().ordinal());
    if (written.kind() == ColumnType.Kind.DECIMAL) {
      out.writeLong(type.precision());
      out.writeLong(type.scale());
    }
    out.writeColumn(written, value);
  }

  static void write(AvroOutput out, @Nullable Value value) {
    write(out, value == null ? ColumnType.VOID : value.type, value == null ? null : value.object);
  }

  static @Nullable Value read(AvroInput in) {
    ColumnType.Kind kind = KINDS[(int) in.readLong()];
    ColumnType type =
        kind == ColumnType.Kind.DECIMAL
            ? ColumnType.decimal((int) in.readLong(), (int) in.readLong())
            : new ColumnType(kind, 0, 0);
    Object object = in.readColumn(type);
    return object == null ? null : new Value(type, object);
  }

  /** A text counts two bytes a letter, which it takes unless all are Latin-1. */
  static int heapBytes(@Nullable Value value) {
    if (value == null) {
      return 0;
    }
    int content =
        value.object instanceof String text
            ? 2 * text.length()
            : value.object instanceof byte[] bytes ? bytes.length : 0;
    return BYTES_AROUND_THE_CONTENT + content;
  }

  /** Throws an {@link EvaluationException} when no cast leads there. */
  @Nullable Object as(ColumnType wanted, ZoneId zone) {
    if (wanted.equals(ColumnType.VOID)) {
      return null;
    }
    try {
      return ExpressionCompiler.cast(type, wanted, zone).apply(object);
    } catch (PipelineException e) {
      throw new EvaluationException(MedallionException.causeOf(e));
    }
  }

  /** Spark's order: NaN is the greatest number, and text goes by its UTF-8 bytes. */
  int compareTo(ColumnType otherType, Object other, ZoneId zone) {
    if (type.kind() == otherType.kind()) {
      if (object instanceof Long mine) {
        return mine.compareTo((Long) other);
      } else if (object instanceof Integer mine) {
        return mine.compareTo((Integer) other);
      } else if (object instanceof Double mine) {
        return Double.compare(mine + 0.0, (Double) other + 0.0);
      } else if (object instanceof BigDecimal mine) {
        return mine.compareTo((BigDecimal) other);
      }
    }
    return Arrays.compareUnsigned(sortKey(zone), new Value(otherType, other).sortKey(zone));
  }

  /** Bytes in that order, which are the same for a number or a time in any type. */
  byte[] sortKey(ZoneId zone) {
    return switch (type.kind()) {
      case BOOLEAN -> new byte[] {0, (byte) ((Boolean) object ? 1 : 0)};
      case INT, LONG, DOUBLE, DECIMAL -> numberKey((Number) object);
      case DATE, TIMESTAMP ->
          SortedKeys.key(
              (byte) 2, SortedKeys.sortable((Long) requireNonNull(as(ColumnType.TIMESTAMP, zone))));
      case STRING -> SortedKeys.key((byte) 3, ((String) object).getBytes(UTF_8));
      case BINARY -> SortedKeys.key((byte) 3, (byte[]) object);
      case VOID -> throw new AssertionError();
    };
  }

  /** The nearest double, then the side of it that the number is on, then all its digits. */
  private static byte[] numberKey(Number number) {
    double nearest = number.doubleValue() + 0.0;
    long bits = Double.doubleToLongBits(nearest);
    byte[] rough = SortedKeys.sortable(bits < 0 ? bits ^ Long.MAX_VALUE : bits);
    boolean isItsDouble =
        number instanceof BigDecimal decimal
            ? decimal.precision() <= DIGITS_OF_A_DOUBLE.getPrecision()
            : number instanceof Double || Math.abs(nearest) < (double) EXACT_AS_DOUBLE;
    if (isItsDouble) {
      return SortedKeys.key((byte) 1, rough, new byte[] {1});
    }
    BigDecimal exact =
        number instanceof BigDecimal decimal ? decimal : BigDecimal.valueOf(number.longValue());
    BigDecimal shortened = new BigDecimal(nearest).round(DIGITS_OF_A_DOUBLE);
    int side =
        exact.compareTo(shortened.doubleValue() == nearest ? shortened : new BigDecimal(nearest));
    byte[] digits =
        exact
            .setScale(ColumnType.MAX_PRECISION, RoundingMode.UNNECESSARY)
            .unscaledValue()
            .add(BigInteger.ONE.shiftLeft(DECIMAL_BYTES * Byte.SIZE - 2))
            .setBit(DECIMAL_BYTES * Byte.SIZE)
            .toByteArray();
    return SortedKeys.key(
        (byte) 1, rough, new byte[] {(byte) (1 + side)}, side == 0 ? new byte[0] : digits);
  }
}

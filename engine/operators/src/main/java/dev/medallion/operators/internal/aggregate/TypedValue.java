package dev.medallion.operators.internal.aggregate;

import static java.util.Objects.requireNonNull;

import dev.medallion.operators.internal.key.MinMaxKey;
import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.expression.EvaluationException;
import dev.medallion.pipeline.expression.ExpressionCompiler;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.MedallionException;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.AvroOutput;
import java.math.BigDecimal;
import java.time.ZoneId;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A value that is not null, with its type, since a column's type may widen while it is stored. */
record TypedValue(ColumnType type, Object object) {
  private static final ColumnType.Kind[] KINDS = ColumnType.Kind.values();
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

  static void write(AvroOutput out, @Nullable TypedValue value) {
    write(out, value == null ? ColumnType.VOID : value.type, value == null ? null : value.object);
  }

  static @Nullable TypedValue read(AvroInput in) {
    ColumnType.Kind kind = KINDS[(int) in.readLong()];
    ColumnType type =
        kind == ColumnType.Kind.DECIMAL
            ? ColumnType.decimal((int) in.readLong(), (int) in.readLong())
            : new ColumnType(kind, 0, 0);
    Object object = in.readColumn(type);
    return object == null ? null : new TypedValue(type, object);
  }

  /** A text counts two bytes a letter, which it takes unless all are Latin-1. */
  static int heapBytes(@Nullable TypedValue value) {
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
    return Arrays.compareUnsigned(sortKey(zone), new TypedValue(otherType, other).sortKey(zone));
  }

  /** Bytes in that order, under which a min or a max stores the value. */
  byte[] sortKey(ZoneId zone) {
    return type.equals(ColumnType.DATE)
        ? MinMaxKey.of(ColumnType.TIMESTAMP, requireNonNull(as(ColumnType.TIMESTAMP, zone)))
        : MinMaxKey.of(type, object);
  }
}

package dev.medallion.watcher.read;

import static dev.medallion.schemas.text.WallClock.MICROS_PER_DAY;

import dev.medallion.schemas.ColumnType;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.LocalTime;
import java.time.format.DateTimeFormatter;
import java.util.UUID;
import java.util.function.UnaryOperator;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.DateLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.DecimalLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.EnumLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.Float16LogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.IntLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.IntervalLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.JsonLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.StringLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimeLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimeUnit;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimestampLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.UUIDLogicalTypeAnnotation;
import org.apache.parquet.schema.PrimitiveType;
import org.jspecify.annotations.Nullable;

/**
 * What one of Parquet's primitive types becomes.
 *
 * @param convert from a Boolean, Long, Double or Binary to a value of the type; null when the
 *     stored value is that already, and a string is its bytes
 * @param wallClock whether it is a timestamp that is not adjusted to UTC
 */
record ParquetLeaf(ColumnType type, @Nullable UnaryOperator<Object> convert, boolean wallClock) {
  private static final long JULIAN_DAY_OF_1970 = 2_440_588;

  static ParquetLeaf of(PrimitiveType stored) {
    LogicalTypeAnnotation logical = stored.getLogicalTypeAnnotation();
    if (logical instanceof DecimalLogicalTypeAnnotation decimal) {
      return decimal(decimal.getPrecision(), decimal.getScale());
    }
    return switch (stored.getPrimitiveTypeName()) {
      case BOOLEAN -> plain(ColumnType.BOOLEAN);
      case FLOAT, DOUBLE -> plain(ColumnType.DOUBLE);
      case INT32, INT64 -> integer(logical);
      case INT96 -> converted(ColumnType.TIMESTAMP, value -> int96(littleEndian(value)));
      case BINARY, FIXED_LEN_BYTE_ARRAY -> bytes(logical);
    };
  }

  private static ParquetLeaf integer(@Nullable LogicalTypeAnnotation logical) {
    if (logical instanceof DateLogicalTypeAnnotation) {
      return converted(ColumnType.DATE, days -> ((Long) days).intValue());
    }
    if (logical instanceof TimestampLogicalTypeAnnotation time) {
      return new ParquetLeaf(
          ColumnType.TIMESTAMP,
          time.getUnit() == TimeUnit.MICROS ? null : value -> micros((Long) value, time.getUnit()),
          !time.isAdjustedToUTC());
    }
    if (logical instanceof TimeLogicalTypeAnnotation time) {
      return converted(ColumnType.STRING, value -> timeOfDay((Long) value, time.getUnit()));
    }
    if (logical instanceof IntLogicalTypeAnnotation whole && !whole.isSigned()) {
      return whole.getBitWidth() < Long.SIZE
          ? converted(ColumnType.LONG, value -> (Long) value & 0xFFFF_FFFFL)
          : converted(
              ColumnType.decimal(20, 0),
              value -> new BigDecimal(Long.toUnsignedString((Long) value)));
    }
    return plain(ColumnType.LONG);
  }

  private static ParquetLeaf bytes(@Nullable LogicalTypeAnnotation logical) {
    if (logical instanceof StringLogicalTypeAnnotation
        || logical instanceof EnumLogicalTypeAnnotation
        || logical instanceof JsonLogicalTypeAnnotation) {
      return plain(ColumnType.STRING);
    }
    if (logical instanceof Float16LogicalTypeAnnotation) {
      return converted(ColumnType.DOUBLE, value -> half(littleEndian(value).getShort()));
    }
    if (logical instanceof UUIDLogicalTypeAnnotation) {
      return converted(ColumnType.STRING, value -> uuid(((Binary) value).toByteBuffer()));
    }
    if (logical instanceof IntervalLogicalTypeAnnotation) {
      return converted(ColumnType.STRING, value -> interval(littleEndian(value)));
    }
    return plain(ColumnType.BINARY);
  }

  /** A decimal of more than 38 digits becomes text. */
  private static ParquetLeaf decimal(int precision, int scale) {
    boolean fits = precision <= ColumnType.MAX_PRECISION;
    return converted(
        fits ? ColumnType.decimal(precision, scale) : ColumnType.STRING,
        value -> {
          BigDecimal number =
              value instanceof Binary bytes
                  ? new BigDecimal(new BigInteger(bytes.getBytes()), scale)
                  : BigDecimal.valueOf((Long) value, scale);
          if (number.precision() > precision) {
            throw new ArithmeticException("a decimal has more digits than its type allows");
          }
          return fits ? number : number.toPlainString();
        });
  }

  private static ParquetLeaf plain(ColumnType type) {
    return new ParquetLeaf(type, null, false);
  }

  private static ParquetLeaf converted(ColumnType type, UnaryOperator<Object> convert) {
    return new ParquetLeaf(type, convert, false);
  }

  private static ByteBuffer littleEndian(Object binary) {
    return ((Binary) binary).toByteBuffer().order(ByteOrder.LITTLE_ENDIAN);
  }

  /** Spark lets the sum overflow when it writes far-off years, and the same overflow undoes it. */
  private static long int96(ByteBuffer bytes) {
    long nanosOfDay = bytes.getLong();
    return (bytes.getInt() - JULIAN_DAY_OF_1970) * MICROS_PER_DAY + nanosOfDay / 1000;
  }

  private static long micros(long value, TimeUnit unit) {
    return switch (unit) {
      case MILLIS -> Math.multiplyExact(value, 1000);
      case MICROS -> value;
      case NANOS -> Math.floorDiv(value, 1000);
    };
  }

  private static String timeOfDay(long value, TimeUnit unit) {
    long nanos = unit == TimeUnit.NANOS ? value : micros(value, unit) * 1000;
    return nanos == MICROS_PER_DAY * 1000
        ? "24:00:00"
        : DateTimeFormatter.ISO_LOCAL_TIME.format(LocalTime.ofNanoOfDay(nanos));
  }

  private static double half(short bits) {
    int exponent = (bits >> 10) & 0x1F;
    int fraction = bits & 0x3FF;
    double size =
        switch (exponent) {
          case 0 -> Math.scalb((double) fraction, -24);
          case 0x1F -> fraction == 0 ? Double.POSITIVE_INFINITY : Double.NaN;
          default -> Math.scalb((double) (fraction | 0x400), exponent - 25);
        };
    return bits < 0 ? -size : size;
  }

  private static String uuid(ByteBuffer bytes) {
    return new UUID(bytes.getLong(), bytes.getLong()).toString();
  }

  private static String interval(ByteBuffer bytes) {
    return "P%sM%sDT%sS"
        .formatted(
            Integer.toUnsignedLong(bytes.getInt()),
            Integer.toUnsignedLong(bytes.getInt()),
            BigDecimal.valueOf(Integer.toUnsignedLong(bytes.getInt()), 3));
  }
}

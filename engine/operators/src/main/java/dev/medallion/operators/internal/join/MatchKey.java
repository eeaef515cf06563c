package dev.medallion.operators.internal.join;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.medallion.pipeline.expression.ExpressionCompiler;
import dev.medallion.pipeline.plan.internal.Field;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.AvroOutput;
import dev.medallion.schemas.wire.Keys;
import java.math.BigDecimal;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The values that a join matches on. Spark compares text with a number, a time or a boolean by
 * converting the text, and a row must be placed before the other side's types are known. So text
 * that spells such a value shares that value's bucket, and keeps its spelling beside it: "007"
 * meets 7 but not "7".
 */
final class MatchKey {
  private static final Pattern NUMBER =
      Pattern.compile("[+-]?(\\d{1,38}(\\.\\d{0,38})?|\\.\\d{1,38})([eE][+-]?\\d{1,2})?");
  private static final Pattern DATE = Pattern.compile("\\d{4}-\\d.*");
  private static final ColumnType ANY_DECIMAL = ColumnType.decimal(ColumnType.MAX_PRECISION, 0);

  private static final int BYTES_AROUND_A_SPELLING = 48;

  /** Makes keys, for one thread. */
  static final class Maker {
    private final Keys keys;
    private final UnaryOperator<Object> toTimestamp;

    Maker(ZoneId zone) {
      this.keys = new Keys(zone);
      this.toTimestamp = ExpressionCompiler.cast(ColumnType.STRING, ColumnType.TIMESTAMP, zone);
    }

    /** Null when a value is null, since that matches nothing. */
    @Nullable MatchKey of(List<Field> columns, @Nullable Object[] row) {
      keys.reset();
      @Nullable String[] spellings = new String[columns.size()];
      for (int i = 0; i < spellings.length; i++) {
        Object value = row[columns.get(i).slot()];
        if (value == null) {
          return null;
        } else if (value instanceof Boolean flag) {
          keys.add(ColumnType.INT, flag ? 1 : 0);
        } else if (value instanceof String text && addConverted(text.trim())) {
          spellings[i] = text;
        } else if (value instanceof byte[] bytes) {
          String text = new String(bytes, UTF_8);
          spellings[i] =
              Arrays.equals(text.getBytes(UTF_8), bytes) ? text : HexFormat.of().formatHex(bytes);
          if (!addConverted(text.trim())) {
            keys.add(ColumnType.STRING, text);
          }
        } else {
          keys.add(columns.get(i).type(), value);
        }
      }
      return new MatchKey(keys.toByteArray(), spellings);
    }

    private boolean addConverted(String text) {
      if (text.equalsIgnoreCase("true") || text.equalsIgnoreCase("false")) {
        keys.add(ColumnType.INT, Boolean.parseBoolean(text) ? 1 : 0);
        return true;
      }
      if (text.isEmpty() || text.charAt(0) > '9') {
        return false;
      }
      if (NUMBER.matcher(text).matches()) {
        keys.add(ANY_DECIMAL, new BigDecimal(text));
        return true;
      }
      Object time = DATE.matcher(text).matches() ? toTimestamp.apply(text) : null;
      if (time != null) {
        keys.add(ColumnType.TIMESTAMP, time);
      }
      return time != null;
    }
  }

  final byte[] bucket;
  private final @Nullable String[] spellings;

  private MatchKey(byte[] bucket, @Nullable String[] spellings) {
    this.bucket = bucket;
    this.spellings = spellings;
  }

  /** Whether it equals another key of the same bucket. */
  boolean meets(MatchKey other) {
    for (int i = 0; i < Math.min(spellings.length, other.spellings.length); i++) {
      String mine = spellings[i];
      if (mine != null && other.spellings[i] != null && !mine.equals(other.spellings[i])) {
        return false;
      }
    }
    return true;
  }

  long heapBytes() {
    long bytes = bucket.length;
    for (String spelling : spellings) {
      bytes += spelling == null ? 0 : BYTES_AROUND_A_SPELLING + 2L * spelling.length();
    }
    return bytes;
  }

  /** Writes all but the bucket. */
  void write(AvroOutput out) {
    out.writeLong(spellings.length);
    for (String spelling : spellings) {
      out.writeColumn(ColumnType.STRING, spelling);
    }
  }

  static MatchKey read(byte[] bucket, AvroInput in) {
    @Nullable String[] spellings = new String[in.readLength()];
    for (int i = 0; i < spellings.length; i++) {
      spellings[i] = (String) in.readColumn(ColumnType.STRING);
    }
    return new MatchKey(bucket, spellings);
  }
}

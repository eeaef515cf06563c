package dev.medallion.lake;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.medallion.pipeline.expression.ExpressionCompiler;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.RowSchema;
import dev.medallion.schemas.ValueText;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The values of partition columns as Delta's log holds them: as text, which is empty for null. */
public final class PartitionValues {
  /** Hive's name for null, which some readers also take for null in the log. */
  static final String HIVE_NULL = "__HIVE_DEFAULT_PARTITION__";

  private static final long FIRST_DAY = LocalDate.of(1, 1, 1).toEpochDay();
  private static final long LAST_DAY = LocalDate.of(9999, 12, 31).toEpochDay();
  private static final long DAY_MICROS = 86_400_000_000L;
  private static final DateTimeFormatter INSTANT =
      DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HH:mm:ss.SSSSSS'Z'", Locale.ROOT)
          .withZone(ZoneOffset.UTC);

  private PartitionValues() {}

  /** Whether every reader gets this very value back from its text. */
  public static boolean survives(Object value, ColumnType type) {
    return switch (type.kind()) {
      case STRING -> !value.equals("") && !value.equals(HIVE_NULL);
      case BINARY -> {
        String text = text(value, type);
        yield survives(text, ColumnType.STRING)
            && Arrays.equals(text.getBytes(UTF_8), (byte[]) value);
      }
      case DATE -> hasPlainYear((Integer) value);
      case TIMESTAMP -> hasPlainYear(Math.floorDiv((Long) value, DAY_MICROS));
      default -> true;
    };
  }

  /** What a value of this type is when it does not {@linkplain #survives survive}, for messages. */
  public static String whatIsLost(ColumnType type) {
    return switch (type.kind()) {
      case STRING -> "an empty string (or " + HIVE_NULL + "), which Delta would read as null";
      case BINARY ->
          "bytes that are empty or not UTF-8, which Delta cannot keep in a partition value";
      default -> "a year outside 1 to 9999, which Delta cannot keep in a partition value";
    };
  }

  public static String text(@Nullable Object value, ColumnType type) {
    if (value == null) {
      return "";
    }
    return switch (type.kind()) {
      case DATE -> LocalDate.ofEpochDay((Integer) value).toString();
      // With no zone, Spark would read it in that of its session.
      case TIMESTAMP -> INSTANT.format(ValueText.instant((Long) value));
      case DECIMAL -> ((BigDecimal) value).toPlainString();
      case BINARY -> new String((byte[]) value, UTF_8);
      default -> value.toString();
    };
  }

  /** The values of a file's partition. Another writer's timestamp with no zone is in UTC. */
  public static @Nullable Object[] parse(Map<String, String> partition, RowSchema columns) {
    @Nullable Object[] values = new Object[columns.size()];
    for (int i = 0; i < values.length; i++) {
      String text = partition.getOrDefault(columns.column(i).name(), "");
      if (!text.isEmpty()) {
        values[i] =
            ExpressionCompiler.cast(ColumnType.STRING, columns.column(i).type(), ZoneOffset.UTC)
                .apply(text);
      }
    }
    return values;
  }

  private static boolean hasPlainYear(long day) {
    return day >= FIRST_DAY && day <= LAST_DAY;
  }
}

package dev.medallion.pipeline.expression;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Dates and timestamps in the forms that a cast reads and writes. */
final class TimeText {
  private static final Pattern DATE_FORM =
      Pattern.compile("(?s)([+-]?\\d{4,7})(?:-(\\d\\d?)(?:-(\\d\\d?)(?:[ T].*)?)?)?");
  private static final Pattern TIMESTAMP_FORM =
      Pattern.compile(
          "(?s)([+-]?\\d{4,6})(?:-(\\d\\d?)(?:-(\\d\\d?)(?:[ T](\\d\\d?)(?::(\\d\\d?)(?::(\\d\\d?+)(?:\\.(\\d*+))?+(\\D.*)?)?)?)?)?)?");

  private TimeText() {}

  static @Nullable Integer readDate(String text) {
    Matcher parts = DATE_FORM.matcher(TextCasts.trim(text));
    try {
      return parts.matches() ? Zone.days(date(parts)) : null;
    } catch (DateTimeException | ArithmeticException e) {
      return null;
    }
  }

  /**
   * A time of day alone is null: Spark puts it on today's date, which a replay could not repeat.
   */
  static @Nullable Long readTimestamp(String text, Zone zone) {
    Matcher parts = TIMESTAMP_FORM.matcher(TextCasts.trim(text));
    if (!parts.matches()) {
      return null;
    }
    try {
      int micros =
          parts.group(7) == null ? 0 : Integer.parseInt(parts.group(7) + "000000", 0, 6, 10);
      LocalDateTime local =
          date(parts)
              .atTime(part(parts, 4, 0), part(parts, 5, 0), part(parts, 6, 0), micros * 1_000);
      String named = parts.group(8);
      if (named == null) {
        return zone.micros(local);
      }
      return named.equals("Z")
          ? Zone.micros(local.atZone(ZoneOffset.UTC))
          : Zone.named(named.trim()).micros(local);
    } catch (DateTimeException | ArithmeticException | EvaluationException e) {
      return null;
    }
  }

  private static LocalDate date(Matcher parts) {
    return LocalDate.of(part(parts, 1, 0), part(parts, 2, 1), part(parts, 3, 1));
  }

  private static int part(Matcher parts, int group, int absent) {
    String digits = parts.group(group);
    return digits == null ? absent : Integer.parseInt(digits);
  }

  static String printDate(int days) {
    return LocalDate.ofEpochDay(days).toString();
  }

  static String printTimestamp(LocalDateTime time) {
    return time.toLocalDate() + " " + DateTimeFormatter.ISO_LOCAL_TIME.format(time);
  }
}

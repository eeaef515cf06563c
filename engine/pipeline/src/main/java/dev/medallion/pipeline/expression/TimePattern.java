package dev.medallion.pipeline.expression;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.time.temporal.ChronoField;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalQueries;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A Spark date and time pattern: Java's, less some letters, with strict reading. */
record TimePattern(DateTimeFormatter formatter) {
  static final String DEFAULT = "yyyy-MM-dd HH:mm:ss";
  private static final Pattern PIECE = Pattern.compile("(?s)'[^']*'?|([A-Za-z])\\1*|.");
  private static final Pattern REFUSED = Pattern.compile("[ABnNpYWwuec]+|[GMLEQq]{5,}|y{7,}");

  static TimePattern forPrinting(String pattern) {
    return of(pattern, Pattern.compile("(?!)"), 0);
  }

  static TimePattern forReading(String pattern) {
    return of(pattern, Pattern.compile("[EFqQ]+"), 1);
  }

  /** With {@code fewestFractionDigits} of 0, a fraction has exactly as many digits as letters. */
  private static TimePattern of(String pattern, Pattern alsoRefused, int fewestFractionDigits) {
    List<String> pieces = PIECE.matcher(pattern).results().map(piece -> piece.group()).toList();
    boolean hasEra = pieces.stream().anyMatch(piece -> piece.startsWith("G"));
    DateTimeFormatterBuilder builder = new DateTimeFormatterBuilder().parseCaseInsensitive();
    StringBuilder pending = new StringBuilder();
    try {
      for (String piece : pieces) {
        if (REFUSED.matcher(piece).matches() || alsoRefused.matcher(piece).matches()) {
          throw new IllegalArgumentException("Spark does not allow " + piece + " here");
        }
        if (piece.startsWith("S") && fewestFractionDigits > 0) {
          builder
              .appendPattern(pending.toString())
              .appendFraction(
                  ChronoField.NANO_OF_SECOND, fewestFractionDigits, piece.length(), false);
          pending.setLength(0);
        } else {
          pending.append(piece.startsWith("y") && !hasEra ? piece.replace('y', 'u') : piece);
        }
      }
      return new TimePattern(
          builder
              .appendPattern(pending.toString())
              .toFormatter(Locale.US)
              .withResolverStyle(ResolverStyle.STRICT));
    } catch (IllegalArgumentException e) {
      throw new EvaluationException(
          "'"
              + CompiledExpression.shorten(pattern)
              + "' is not a date pattern: "
              + e.getMessage()
              + ". Write one as "
              + DEFAULT
              + ".");
    }
  }

  String print(long micros, Zone zone) {
    return formatter.format(zone.zoned(micros));
  }

  /** Null if the text does not match. Fields that the pattern lacks are those of 1970-01-01. */
  @Nullable Long read(String text, Zone zone) {
    try {
      TemporalAccessor fields = formatter.parse(text);
      ZoneId named = fields.query(TemporalQueries.zone());
      return Zone.micros(
          ZonedDateTime.of(date(fields), time(fields), named == null ? zone.id() : named));
    } catch (DateTimeException e) {
      return null;
    }
  }

  private static LocalDate date(TemporalAccessor fields) {
    LocalDate whole = fields.query(TemporalQueries.localDate());
    if (whole != null) {
      return whole;
    }
    int year = field(fields, ChronoField.YEAR, 1970);
    if (!fields.isSupported(ChronoField.DAY_OF_YEAR)) {
      return LocalDate.of(
          year,
          field(fields, ChronoField.MONTH_OF_YEAR, 1),
          field(fields, ChronoField.DAY_OF_MONTH, 1));
    }
    LocalDate date = LocalDate.ofYearDay(year, fields.get(ChronoField.DAY_OF_YEAR));
    for (ChronoField other : List.of(ChronoField.MONTH_OF_YEAR, ChronoField.DAY_OF_MONTH)) {
      if (field(fields, other, date.get(other)) != date.get(other)) {
        throw new DateTimeException("the day of the year is in conflict with " + other);
      }
    }
    return date;
  }

  private static LocalTime time(TemporalAccessor fields) {
    LocalTime whole = fields.query(TemporalQueries.localTime());
    if (whole != null) {
      return whole;
    }
    int ofHalfDay =
        field(fields, ChronoField.HOUR_OF_AMPM, 0) + 12 * field(fields, ChronoField.AMPM_OF_DAY, 0);
    return LocalTime.of(
        field(fields, ChronoField.HOUR_OF_DAY, ofHalfDay),
        field(fields, ChronoField.MINUTE_OF_HOUR, 0),
        field(fields, ChronoField.SECOND_OF_MINUTE, 0),
        field(fields, ChronoField.NANO_OF_SECOND, 0));
  }

  private static int field(TemporalAccessor fields, ChronoField field, int absent) {
    return fields.isSupported(field) ? fields.get(field) : absent;
  }
}

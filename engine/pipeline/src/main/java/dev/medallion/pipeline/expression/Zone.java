package dev.medallion.pipeline.expression;

import dev.medallion.schemas.ValueText;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.zone.ZoneRules;
import org.jspecify.annotations.Nullable;

/** Converts between timestamps, in microseconds, and the calendar and clock of one time zone. */
final class Zone {
  static final long SECOND = 1_000_000;
  static final long MINUTE = 60 * SECOND;
  static final long HOUR = 60 * MINUTE;
  static final long DAY = 24 * HOUR;
  private static final int SECONDS_PER_DAY = 86_400;

  private final ZoneId id;
  private final ZoneRules rules;
  private final @Nullable ZoneOffset fixed;

  Zone(ZoneId id) {
    this.id = id;
    this.rules = id.getRules();
    this.fixed = rules.isFixedOffset() ? rules.getOffset(Instant.EPOCH) : null;
  }

  /** Takes region names, offsets such as +1:00, and the three-letter names such as PST. */
  static Zone named(String name) {
    String padded =
        name.replaceFirst("([+-])(\\d):", "$10$2:").replaceFirst("([+-]\\d\\d):(\\d)$", "$1:0$2");
    try {
      return new Zone(ZoneId.of(padded, ZoneId.SHORT_IDS));
    } catch (DateTimeException e) {
      throw new EvaluationException(
          "'"
              + CompiledExpression.shorten(name)
              + "' is not a time zone. Write one as Europe/Paris or +01:00.");
    }
  }

  ZoneId id() {
    return id;
  }

  private ZoneOffset offset(long seconds) {
    return fixed != null ? fixed : rules.getOffset(Instant.ofEpochSecond(seconds));
  }

  private long localSeconds(long micros) {
    long seconds = Math.floorDiv(micros, SECOND);
    return seconds + offset(seconds).getTotalSeconds();
  }

  int day(long micros) {
    return (int) Math.floorDiv(localSeconds(micros), SECONDS_PER_DAY);
  }

  int secondOfDay(long micros) {
    return Math.floorMod(localSeconds(micros), SECONDS_PER_DAY);
  }

  LocalDateTime local(long micros) {
    return LocalDateTime.ofEpochSecond(
        localSeconds(micros), (int) Math.floorMod(micros, SECOND) * 1_000, ZoneOffset.UTC);
  }

  ZonedDateTime zoned(long micros) {
    return ValueText.instant(micros).atZone(id);
  }

  long startOfDay(int day) {
    return micros(LocalDate.ofEpochDay(day).atStartOfDay(id));
  }

  /** A time that the clocks skip moves later; one that they repeat is the first of the two. */
  long micros(LocalDateTime local) {
    return micros(local.atZone(id));
  }

  static long micros(ZonedDateTime time) {
    long seconds = time.toEpochSecond();
    // A negative time is counted back from the next second, so that the smallest timestamp does not
    // overflow.
    long carry = seconds < 0 ? 1 : 0;
    return Math.addExact(
        Math.multiplyExact(seconds + carry, SECOND), time.getNano() / 1_000 - carry * SECOND);
  }

  static int days(LocalDate date) {
    return Math.toIntExact(date.toEpochDay());
  }
}

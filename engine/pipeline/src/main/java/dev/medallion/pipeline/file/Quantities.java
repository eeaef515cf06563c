package dev.medallion.pipeline.file;

import java.math.BigDecimal;
import java.time.Duration;
import java.time.format.DateTimeParseException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads lengths of time and sizes, such as "90 seconds" and "8 MiB". */
final class Quantities {
  private static final Pattern PART =
      Pattern.compile("\\G\\s*(\\d{1,18}(?:\\.\\d{1,9})?)\\s*([a-z]*)");
  private static final Duration LONGEST = Duration.ofDays(365_000);
  private static final Map<String, Long> MILLISECONDS =
      units(
          Map.of(
              "ms milli millis millisecond milliseconds", 1L,
              "s sec secs second seconds", 1_000L,
              "m min mins minute minutes", 60_000L,
              "h hr hrs hour hours", 3_600_000L,
              "d day days", 86_400_000L,
              "w week weeks", 604_800_000L));
  private static final Map<String, Long> BYTES =
      units(
          Map.of(
              " b byte bytes", 1L,
              "kb", 1_000L,
              "mb", 1_000_000L,
              "gb", 1_000_000_000L,
              "tb", 1_000_000_000_000L,
              "k kib", 1L << 10,
              "m mib", 1L << 20,
              "g gib", 1L << 30,
              "t tib", 1L << 40));

  private Quantities() {}

  static Duration positiveDuration(Setting setting) {
    Duration duration = duration(setting);
    if (duration.isZero()) {
      throw setting.error("must be longer than zero.");
    }
    return duration;
  }

  static Duration duration(Setting setting) {
    String text = setting.word().replaceFirst("^interval\\s+", "");
    BigDecimal millis =
        text.equals("0")
            ? BigDecimal.ZERO
            : text.startsWith("p") ? iso(text) : sum(text, MILLISECONDS);
    if (millis == null) {
      String advice =
          text.contains("month") || text.contains("year")
              ? "Months and years vary in length: use days."
              : "The units are ms, seconds, minutes, hours, days and weeks.";
      throw setting.error(
          "must be a length of time such as \"20 seconds\", not \"%s\". %s"
              .formatted(setting.string(), advice));
    }
    if (millis.stripTrailingZeros().scale() > 0
        || millis.signum() < 0
        || millis.compareTo(BigDecimal.valueOf(LONGEST.toMillis())) > 0) {
      throw setting.error("must be a whole number of milliseconds, from 0 to 365000 days.");
    }
    return Duration.ofMillis(millis.longValue());
  }

  /** A row must fit in one Java array, so its limit has a lower maximum than other sizes. */
  static int rowSize(Setting setting) {
    return (int) size(setting, 1L << 30, "1 GiB");
  }

  static long size(Setting setting) {
    return size(setting, 1L << 50, "1024 TiB");
  }

  private static long size(Setting setting, long largest, String largestInWords) {
    BigDecimal bytes = sum(setting.word(), BYTES);
    if (bytes == null
        || bytes.compareTo(BigDecimal.ONE) < 0
        || bytes.compareTo(BigDecimal.valueOf(largest)) > 0) {
      throw setting.error(
          "must be a size such as \"8 MiB\", up to %s, not \"%s\"."
              .formatted(largestInWords, setting.string()));
    }
    return bytes.longValue();
  }

  private static @Nullable BigDecimal iso(String text) {
    try {
      Duration duration = Duration.parse(text);
      return BigDecimal.valueOf(duration.toSeconds())
          .add(BigDecimal.valueOf(duration.toNanosPart(), 9))
          .movePointRight(3);
    } catch (DateTimeParseException e) {
      return null;
    }
  }

  private static @Nullable BigDecimal sum(String text, Map<String, Long> units) {
    BigDecimal sum = BigDecimal.ZERO;
    int end = 0;
    for (Matcher part = PART.matcher(text); part.find(); end = part.end()) {
      Long unit = units.get(part.group(2));
      if (unit == null) {
        return null;
      }
      sum = sum.add(new BigDecimal(part.group(1)).multiply(BigDecimal.valueOf(unit)));
    }
    return end == text.length() ? sum : null;
  }

  private static Map<String, Long> units(Map<String, Long> bySpellings) {
    Map<String, Long> units = new HashMap<>();
    bySpellings.forEach(
        (spellings, unit) ->
            List.of(spellings.split(" ", -1)).forEach(name -> units.put(name, unit)));
    return Map.copyOf(units);
  }
}

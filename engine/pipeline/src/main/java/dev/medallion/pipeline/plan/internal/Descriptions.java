package dev.medallion.pipeline.plan.internal;

import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Parts of what {@code explain} prints. */
final class Descriptions {
  private Descriptions() {}

  static String list(List<?> items) {
    return items.stream().map(Object::toString).collect(Collectors.joining(", "));
  }

  /** In the largest unit that gives a whole number, such as "90 minutes". */
  static String span(Duration span) {
    long nanos = TimeUnit.NANOSECONDS.convert(span);
    TimeUnit unit =
        Stream.of(TimeUnit.DAYS, TimeUnit.HOURS, TimeUnit.MINUTES, TimeUnit.SECONDS)
            .filter(each -> nanos % each.toNanos(1) == 0)
            .findFirst()
            .orElse(TimeUnit.MILLISECONDS);
    long count = unit.convert(span);
    String plural = unit.name().toLowerCase(Locale.ROOT);
    return count + " " + (count == 1 ? plural.substring(0, plural.length() - 1) : plural);
  }
}

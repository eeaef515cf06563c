package dev.medallion.dashboard;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A document that is computed again only when its tables have changed, and no sooner than five
 * times as long as it last took. So an open page takes a bounded share of the CPU from a pipeline
 * that never stops committing.
 */
final class Cached {
  private static final int REST_PER_WORK = 5;
  private static final Duration LONGEST_REST = Duration.ofMinutes(1);

  private final Supplier<Object> stamp;
  private final Supplier<String> compute;
  private final Clock clock;

  private @Nullable String text;
  private @Nullable Object computedFor;
  private Instant restsUntil = Instant.MIN;

  Cached(Supplier<Object> stamp, Supplier<String> compute, Clock clock) {
    this.stamp = stamp;
    this.compute = compute;
    this.clock = clock;
  }

  synchronized String get() {
    if (text != null && clock.instant().isBefore(restsUntil)) {
      return text;
    }
    Object now = stamp.get();
    if (text == null || !now.equals(computedFor)) {
      // The first time is mostly the loading of classes, and says little about the next.
      int factor = text == null ? 0 : REST_PER_WORK;
      Instant started = clock.instant();
      text = compute.get();
      computedFor = now;
      Duration rest = Duration.between(started, clock.instant()).multipliedBy(factor);
      restsUntil = clock.instant().plus(Collections.min(List.of(rest, LONGEST_REST)));
    }
    return text;
  }
}

package dev.medallion.lake;

import dev.medallion.pipeline.LakeSettings;
import java.time.Duration;

/**
 * Which replaced versions of a table stay readable. One is kept for {@code atLeast}, and then for
 * up to {@code atMost} while the history is small enough.
 *
 * @param versions how many versions make a history too long
 * @param bytes how much replaced data makes it too large, unless that is under twice the table
 */
public record Retention(Duration atLeast, Duration atMost, int versions, long bytes) {
  public static final Retention DEFAULT =
      new Retention(Duration.ofMinutes(30), Duration.ofDays(7), 10_000, 1L << 30);

  /** Keeps every version for just this long. */
  public static Retention of(Duration time) {
    return new Retention(time, time, Integer.MAX_VALUE, Long.MAX_VALUE);
  }

  /** A table's {@code keep_history}, or else the default. */
  public static Retention of(LakeSettings settings) {
    return settings.keepHistory() == null ? DEFAULT : of(settings.keepHistory());
  }

  /** Whether a version's age alone decides. */
  boolean goesByTime() {
    return atLeast.equals(atMost);
  }

  /**
   * @param age how long ago the version was replaced
   * @param back how many versions have come since
   * @param replacedBytes the size of the files that those have removed
   */
  boolean keeps(Duration age, long back, long replacedBytes, long tableBytes) {
    return age.compareTo(atLeast) < 0
        || (age.compareTo(atMost) < 0
            && back <= versions
            && replacedBytes <= Math.max(bytes, 2 * tableBytes));
  }
}

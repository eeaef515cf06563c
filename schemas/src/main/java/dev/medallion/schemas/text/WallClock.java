package dev.medallion.schemas.text;

import dev.medallion.schemas.ValueText;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import org.jspecify.annotations.Nullable;

/** Converts between instants and what the clocks of one zone show, both in microseconds. */
public final class WallClock {
  public static final long MICROS_PER_SECOND = 1_000_000;
  public static final long MICROS_PER_DAY = 86_400 * MICROS_PER_SECOND;

  private final ZoneId zone;
  private final @Nullable ZoneOffset fixed;

  public WallClock(ZoneId zone) {
    this.zone = zone;
    this.fixed = zone.normalized() instanceof ZoneOffset offset ? offset : null;
  }

  public ZoneId zone() {
    return zone;
  }

  /** A time that the clocks skipped moves forward, and one they showed twice is the earlier. */
  public long instant(long shown) {
    if (fixed != null) {
      return shown - fixed.getTotalSeconds() * MICROS_PER_SECOND;
    }
    long seconds = Math.floorDiv(shown, MICROS_PER_SECOND);
    long epochSecond =
        LocalDateTime.ofEpochSecond(seconds, 0, ZoneOffset.UTC).atZone(zone).toEpochSecond();
    return shown + (epochSecond - seconds) * MICROS_PER_SECOND;
  }

  public long shown(long instant) {
    ZoneOffset offset =
        fixed != null ? fixed : zone.getRules().getOffset(ValueText.instant(instant));
    return instant + offset.getTotalSeconds() * MICROS_PER_SECOND;
  }
}

package dev.medallion.cli.run;

import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** How long one table stays awake: when it is idle, and when it is busy while others wait. */
final class TurnTimer {
  private static final Duration SHORTEST_LINGER = Duration.ofSeconds(5);
  private static final Duration LONGEST_LINGER = Duration.ofSeconds(80);
  private static final Duration SHORTEST_SHARE = Duration.ofSeconds(5);

  /** A table that is slow to start works at least this many times as long. */
  private static final int WORK_FOR_A_START = 4;

  private Duration linger = SHORTEST_LINGER;
  private Duration share = SHORTEST_SHARE;
  private @Nullable Instant asleepSince;
  private @Nullable Instant readySince;
  private Instant began = Instant.EPOCH;
  private Instant lastActive = Instant.EPOCH;
  private Instant lastUnwanted = Instant.EPOCH;
  private long progress;

  void fellAsleep(Instant now) {
    asleepSince = now;
  }

  /** A table that is woken soon after it fell asleep lingers twice as long the next time. */
  void began(Instant now) {
    if (asleepSince != null) {
      linger =
          now.isBefore(asleepSince.plus(LONGEST_LINGER))
              ? Collections.min(List.of(linger.multipliedBy(2), LONGEST_LINGER))
              : SHORTEST_LINGER;
    }
    asleepSince = null;
    readySince = null;
    began = now;
  }

  /** Call it whenever the table is found ready. Returns whether it has done something since. */
  boolean observe(Instant now, long progressNow, boolean othersWait) {
    boolean first = readySince == null;
    if (first) {
      readySince = now;
      Duration forStart = Duration.between(began, now).multipliedBy(WORK_FOR_A_START);
      share = Collections.max(List.of(SHORTEST_SHARE, forStart));
    }
    if (first || !othersWait) {
      lastUnwanted = now;
    }
    boolean active = first || progressNow != progress;
    if (active) {
      lastActive = now;
      progress = progressNow;
    }
    return active;
  }

  /** Whether it has been idle for so long that it should sleep though nobody waits. */
  boolean hasLingered(Instant now) {
    return now.isAfter(lastActive.plus(linger));
  }

  boolean hasHadItsShare(Instant now) {
    return readySince != null && now.isAfter(readySince.plus(share));
  }

  /** Whether it must close though it is busy, since others have waited that long. */
  boolean mustYield(Instant now) {
    return hasHadItsShare(now) && now.isAfter(lastUnwanted.plus(SHORTEST_SHARE));
  }
}

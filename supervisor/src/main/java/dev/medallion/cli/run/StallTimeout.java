package dev.medallion.cli.run;

import dev.medallion.schemas.MedallionException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;

/** Fails a wait once it has made no progress for a given time, however long it takes in all. */
final class StallTimeout {
  private final String what;
  private final Duration bound;
  private final Clock clock;
  private long progress;
  private Instant since;

  StallTimeout(String what, Duration bound, Clock clock) {
    this.what = what;
    this.bound = bound;
    this.clock = clock;
    this.since = clock.instant();
  }

  void check(long progressNow) {
    if (progressNow != progress) {
      progress = progressNow;
      since = clock.instant();
    } else if (clock.instant().isAfter(since.plus(bound))) {
      throw new MedallionException(
          ("Gave up waiting for %s: nothing has moved for %d s. The log in the state folder may say"
                  + " why. Nothing is lost, and the next run goes on from here.")
              .formatted(what, bound.toSeconds()));
    }
  }
}

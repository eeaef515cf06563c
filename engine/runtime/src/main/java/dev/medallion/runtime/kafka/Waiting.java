package dev.medallion.runtime.kafka;

import dev.medallion.runtime.internal.Retry;
import dev.medallion.schemas.MedallionException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.function.BooleanSupplier;

/** Waits that have a bound and say what they were for. */
public final class Waiting {
  private static final Duration STEP = Duration.ofMillis(10);

  private Waiting() {}

  public static void until(String what, Duration bound, BooleanSupplier done) {
    Duration limit = Collections.max(List.of(bound, STEP.multipliedBy(2)));
    if (!Retry.every(STEP).forAtMost(limit).until(Boolean::booleanValue, done::getAsBoolean)) {
      throw new MedallionException(
          "Gave up after waiting %d s for %s.".formatted(bound.toSeconds(), what));
    }
  }

  public static void pause(Duration time) {
    try {
      Thread.sleep(time.toMillis());
    } catch (InterruptedException e) {
      throw interrupted(e);
    }
  }

  /** Keeps the thread's interrupt, and gives an exception that unwinds it. */
  public static MedallionException interrupted(InterruptedException cause) {
    return Retry.interrupted(cause);
  }
}

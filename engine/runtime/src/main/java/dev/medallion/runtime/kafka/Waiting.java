package dev.medallion.runtime.kafka;

import dev.medallion.schemas.MedallionException;
import java.time.Duration;
import java.util.function.BooleanSupplier;

/** Waits that have a bound and say what they were for. */
public final class Waiting {
  private static final Duration STEP = Duration.ofMillis(10);

  private Waiting() {}

  public static void until(String what, Duration bound, BooleanSupplier done) {
    long deadline = System.nanoTime() + bound.toNanos();
    while (!done.getAsBoolean()) {
      if (System.nanoTime() - deadline > 0) {
        throw new MedallionException(
            "Gave up after waiting %d s for %s.".formatted(bound.toSeconds(), what));
      }
      pause(STEP);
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
    Thread.currentThread().interrupt();
    return new MedallionException("Stopped before the work was done.", cause);
  }
}

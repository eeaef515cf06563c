package dev.medallion.runtime.internal;

import dev.failsafe.Failsafe;
import dev.failsafe.FailsafeException;
import dev.failsafe.RetryPolicy;
import dev.failsafe.RetryPolicyBuilder;
import dev.failsafe.function.CheckedBiPredicate;
import dev.medallion.schemas.MedallionException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;

/**
 * The usual Failsafe policies. Only the outcome that the caller names is tried again, and a failure
 * is thrown as it is, not wrapped.
 */
public final class Retry {
  /** The longest {@link #backoff}. */
  public static final Duration LONGEST_BACKOFF = Duration.ofSeconds(15);

  /** One try. */
  @FunctionalInterface
  public interface Attempt<T, E extends Exception> {
    T run() throws E;
  }

  private final UnaryOperator<RetryPolicyBuilder<Object>> schedule;

  private Retry(UnaryOperator<RetryPolicyBuilder<Object>> schedule) {
    this.schedule = schedule;
  }

  /** With no pause, as after losing a race with another writer. */
  public static Retry atOnce(int attempts) {
    return new Retry(policy -> policy.withMaxAttempts(attempts));
  }

  /** With no end, unless {@link #forAtMost} gives one. */
  public static Retry every(Duration pause) {
    return new Retry(policy -> policy.withMaxRetries(-1).withDelay(pause));
  }

  /** The limit must be longer than the pause. */
  public Retry forAtMost(Duration limit) {
    return new Retry(policy -> schedule.apply(policy).withMaxDuration(limit));
  }

  /** Gives the first result that is good, or else the last. */
  @SuppressWarnings("unchecked") // Failsafe tests only what the attempt has returned.
  public <T, E extends Exception> T until(Predicate<T> good, Attempt<T, E> attempt) throws E {
    return run((result, failure) -> failure == null && !good.test((T) result), attempt);
  }

  /** Gives the first result, or throws the last failure. */
  public <T, E extends Exception> T on(Predicate<Throwable> passing, Attempt<T, E> attempt)
      throws E {
    return run((result, failure) -> failure != null && passing.test(failure), attempt);
  }

  /**
   * How long a service leaves a table or a source alone after a fault, while it goes on with its
   * other work: 250 ms, doubled for each earlier fault in a row.
   */
  public static Duration backoff(int earlierFaults) {
    Duration doubled = Duration.ofMillis(250L << Math.min(earlierFaults, 10));
    return Collections.min(List.of(doubled, LONGEST_BACKOFF));
  }

  /** Keeps the thread's interrupt, and gives an exception that unwinds it. */
  public static MedallionException interrupted(InterruptedException cause) {
    Thread.currentThread().interrupt();
    return new MedallionException("Stopped before the work was done.", cause);
  }

  @SuppressWarnings("unchecked") // E is the attempt's only checked exception.
  private <T, E extends Exception> T run(
      CheckedBiPredicate<Object, Throwable> again, Attempt<T, E> attempt) throws E {
    try {
      return Failsafe.with(schedule.apply(RetryPolicy.builder()).handleIf(again).build())
          .get(attempt::run);
    } catch (FailsafeException wrapped) {
      if (wrapped.getCause() instanceof InterruptedException interrupt) {
        throw interrupted(interrupt);
      }
      if (wrapped.getCause() instanceof Exception checked) {
        throw (E) checked;
      }
      throw wrapped;
    }
  }
}

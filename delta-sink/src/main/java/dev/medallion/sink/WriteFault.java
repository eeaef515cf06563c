package dev.medallion.sink;

import dev.medallion.lake.rows.ReservedColumn;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.Notices;
import dev.medallion.runtime.internal.Retry;
import dev.medallion.schemas.MedallionException;
import dev.medallion.sink.internal.write.SinkStop;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Why one table is not being written just now. Its worker sets this, and any thread may read it.
 */
final class WriteFault {
  private static final Logger LOG = LoggerFactory.getLogger(WriteFault.class);

  private static final Duration LONGEST_BACKOFF = Duration.ofSeconds(5);

  private record Fault(String message, long since, long latest, int inARow, boolean lasting) {}

  private final Deployment deployment;
  private final String table;
  private volatile @Nullable Fault fault;

  /** {@code table} is what messages call it. */
  WriteFault(Deployment deployment, String table) {
    this.deployment = deployment;
    this.table = table;
  }

  Optional<String> message() {
    return Optional.ofNullable(fault).map(Fault::message);
  }

  /** Whether no retry can end it. */
  boolean isLasting() {
    Fault current = fault;
    return current != null && current.lasting();
  }

  /** Tells of the first failure in a row, and of one that lasts. */
  void failed(Throwable failure) {
    LOG.warn("Could not write {}", table, failure);
    boolean lasting = failure instanceof SinkStop || failure instanceof ReservedColumn;
    String message =
        deployment
            .pipeline()
            .secrets()
            .hide(
                failure instanceof MedallionException
                    ? String.valueOf(failure.getMessage())
                    : "Could not write %s: %s."
                        .formatted(table, MedallionException.causeOf(failure)));
    Fault earlier = fault;
    long now = System.nanoTime();
    fault =
        new Fault(
            message,
            earlier == null ? now : earlier.since(),
            now,
            earlier == null ? 1 : earlier.inARow() + 1,
            lasting);
    if (earlier == null || lasting) {
      deployment
          .notices()
          .tell(
              lasting ? Notices.Level.ERROR : Notices.Level.WARN,
              lasting ? message : message + " Trying again.");
    }
  }

  void crashed(FatalError crash) {
    long now = System.nanoTime();
    fault = new Fault(String.valueOf(crash.getMessage()), now, now, 1, true);
  }

  /** How long the table is still to be left alone after its last failure. Never negative. */
  Duration untilRetry() {
    Fault current = fault;
    if (current == null) {
      return Duration.ZERO;
    }
    long backoff =
        Math.min(Retry.backoff(current.inARow() - 1).toNanos(), LONGEST_BACKOFF.toNanos());
    return Duration.ofNanos(Math.max(0, current.latest() + backoff - System.nanoTime()));
  }

  /** The table is another copy's now. */
  void forget() {
    if (!isLasting()) {
      fault = null;
    }
  }

  void recovered() {
    if (fault != null) {
      fault = null;
      deployment.notices().tell(Notices.Level.INFO, table + " is being written again.");
    }
  }

  /**
   * Throws if the fault is lasting, or has gone on for {@code patience} since the flush was asked.
   */
  void failIfHopeless(FlushRequest flush, Duration patience) {
    Fault current = fault;
    if (current == null) {
      return;
    }
    if (current.lasting()) {
      throw new MedallionException(current.message());
    }
    if (current.latest() - Math.max(current.since(), flush.asked()) > patience.toNanos()) {
      throw new MedallionException(
          "%s Gave up after %d s; no row is lost, and the next run goes on from here."
              .formatted(current.message(), patience.toSeconds()));
    }
  }
}

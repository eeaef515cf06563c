package dev.medallion.operators.internal.latest;

import com.dynatrace.hash4j.distinctcount.HyperLogLog;
import dev.medallion.operators.internal.key.Fingerprint;
import java.time.Duration;

/**
 * Ends a batch of versions while it can still be applied within one transaction. That time follows
 * the number of different keys, at a rate which the last batches show: a state on a slow disk may
 * take a hundred times as long as one in memory.
 */
final class BatchLimit {
  /** Well within the two minutes after which a run takes a table for stalled. */
  private static final Duration LONGEST = Duration.ofSeconds(40);

  private static final long LARGEST = 1 << 30;

  /**
   * The most bytes of the first batch, of the second, and of all later ones. The first two are
   * trials: one shows only a rough rate, since its code is not yet compiled, and the next a better.
   */
  private static final long[] MOST_BYTES = {4 << 20, 24 << 20, LARGEST};

  /** A transaction that may last this long has time to write out the largest batch. */
  private static final Duration AMPLE_TIMEOUT = Duration.ofMinutes(10);

  /** The keys are counted once for so many bytes. A smaller batch says little about the rate. */
  private static final long STEP_BYTES = 1 << 20;

  private final Duration transactionTimeout;
  private final long mostNanos;
  private final HyperLogLog keys = HyperLogLog.create(8);
  private int timedBatches;
  private long mostBytes = MOST_BYTES[0];
  private double mostKeys = Double.POSITIVE_INFINITY;
  private long countedBytes;

  /**
   * Each of the table's {@code tasks} gets an equal share of the time, since they may all be on one
   * thread and apply their batches in one transaction.
   */
  BatchLimit(Duration transactionTimeout, int tasks) {
    this.transactionTimeout = transactionTimeout;
    mostNanos = Math.min(LONGEST.toNanos(), transactionTimeout.toNanos() / 3) / tasks;
  }

  /**
   * Lets the first batch be of the largest size. With no state to read, a small trial would say
   * nothing of the disk, and would only give the table rows that later versions take back.
   */
  void stateIsEmpty() {
    if (transactionTimeout.compareTo(AMPLE_TIMEOUT) >= 0) {
      mostBytes = LARGEST;
    }
  }

  /** The batch has got a version of this key, and now has so many bytes. */
  boolean isReachedWith(byte[] key, long bytes) {
    keys.add(Fingerprint.of(key).high());
    if (bytes < countedBytes + STEP_BYTES) {
      return false;
    }
    countedBytes = bytes;
    return bytes >= mostBytes || keys.getDistinctCountEstimate() >= mostKeys;
  }

  /** About how many different keys the batch has. */
  long keys() {
    return Math.round(keys.getDistinctCountEstimate());
  }

  /** The batch has been applied, and the next begins. */
  void applied(Duration time) {
    if (countedBytes > 0) {
      mostKeys = keys.getDistinctCountEstimate() * mostNanos / Math.max(1, time.toNanos());
      timedBatches = Math.min(timedBatches + 1, MOST_BYTES.length - 1);
    }
    mostBytes = MOST_BYTES[timedBatches];
    countedBytes = 0;
    keys.reset();
  }
}

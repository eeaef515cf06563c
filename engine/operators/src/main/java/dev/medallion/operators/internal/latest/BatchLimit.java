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

  /**
   * The most bytes of the first batch, of the second, and of all later ones. The first shows only a
   * rough rate, since its code is not yet compiled, and the second a better one.
   */
  private static final long[] MOST_BYTES = {4 << 20, 24 << 20, 1 << 30};

  /** The keys are counted once for so many bytes. A smaller batch says little about the rate. */
  private static final long STEP_BYTES = 1 << 20;

  private final long mostNanos;
  private final HyperLogLog keys = HyperLogLog.create(8);
  private int timedBatches;
  private double mostKeys = Double.POSITIVE_INFINITY;
  private long countedBytes;

  BatchLimit(Duration transactionTimeout) {
    mostNanos = Math.min(LONGEST.toNanos(), transactionTimeout.toNanos() / 3);
  }

  /** The batch has got a version of this key, and now has so many bytes. */
  boolean isReachedWith(byte[] key, long bytes) {
    keys.add(Fingerprint.of(key).high());
    if (bytes < countedBytes + STEP_BYTES) {
      return false;
    }
    countedBytes = bytes;
    return bytes >= MOST_BYTES[timedBatches] || keys.getDistinctCountEstimate() >= mostKeys;
  }

  /** The batch has been applied, and the next begins. */
  void applied(Duration time) {
    if (countedBytes > 0) {
      mostKeys = keys.getDistinctCountEstimate() * mostNanos / Math.max(1, time.toNanos());
      timedBatches = Math.min(timedBatches + 1, MOST_BYTES.length - 1);
    }
    countedBytes = 0;
    keys.reset();
  }
}

package dev.medallion.operators.internal.dedup;

import dev.medallion.operators.internal.core.Lifecycle;
import dev.medallion.operators.internal.key.Fingerprint;
import dev.medallion.operators.internal.row.RowChange;
import dev.medallion.schemas.wire.Change;
import java.time.Duration;
import java.util.concurrent.TimeUnit;

/** Lets the first of the rows with one fingerprint through. */
interface Deduplicator extends Lifecycle {
  /** {@code ingestedAt} is in microseconds, and zero unless the dedup has a span. */
  void add(RowChange row, Fingerprint fingerprint, long ingestedAt);

  /** The row with this {@link RetractingDedup#dedupKey} is taken back. */
  default void remove(Change change, byte[] dedupKey) {}

  /** A span in microseconds, cut to one that can be added to any time of ingestion. */
  static long micros(Duration span) {
    return Math.min(TimeUnit.MICROSECONDS.convert(span), Long.MAX_VALUE / 4);
  }
}

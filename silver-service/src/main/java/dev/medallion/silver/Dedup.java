package dev.medallion.silver;

import dev.medallion.schemas.wire.Change;
import java.time.Duration;
import java.util.concurrent.TimeUnit;

/** Lets the first of equal rows through. A row is judged before anything is changed for it. */
interface Dedup {
  /** A row comes. It has a ticket if it may be taken back. */
  void add(Program row, byte[] ticket);

  /** The row with this {@link ChangingDedup#place} is taken back. */
  default void remove(Change change, byte[] place) {}

  default void flush() {}

  default void close() {}

  /** A span in microseconds, cut to one that can be added to any time of ingestion. */
  static long micros(Duration span) {
    return Math.min(TimeUnit.MICROSECONDS.convert(span), Long.MAX_VALUE / 4);
  }
}

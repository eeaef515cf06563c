package dev.medallion.watcher;

import dev.medallion.watcher.ledger.SourceEntry;
import java.time.Clock;
import java.util.Collection;
import java.util.concurrent.atomic.AtomicLong;

/** Numbers scans by the clock, so that those of different sources and runs can be compared. */
final class ScanNumbers {
  private final Clock clock;
  private final AtomicLong last = new AtomicLong();

  ScanNumbers(Clock clock) {
    this.clock = clock;
  }

  /** Greater than every earlier one, even when the clock has been set back. */
  long next() {
    return last.updateAndGet(before -> Math.max(before + 1, clock.millis()));
  }

  /**
   * The number of a run's first scan. When the newest scan was cut short it is that one's, or a
   * watermark would find its second half late.
   */
  long first(Collection<SourceEntry> sources) {
    long newest = sources.stream().mapToLong(SourceEntry::scan).max().orElse(0);
    last.accumulateAndGet(newest, Math::max);
    return sources.stream().anyMatch(source -> source.scanOpen() && source.scan() == newest)
        ? newest
        : next();
  }
}

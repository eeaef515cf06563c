package dev.medallion.watcher;

import java.time.Duration;
import java.util.HashSet;
import java.util.Set;

/**
 * Bounds the producers of a watcher with many sources, since each has a thread and connections.
 * Thread-safe.
 */
final class ProducerLimit {
  private static final int MOST = 24;

  /** A producer that is unused for this long leaves its place to a source that is busier. */
  private static final Duration LINGER = Duration.ofSeconds(5);

  private final int sources;
  private final Set<Object> keeping = new HashSet<>();

  ProducerLimit(int sources) {
    this.sources = sources;
  }

  /** Whether a source that is between two steps may keep its producer. */
  synchronized boolean mayKeep(Object source, Duration unused) {
    keeping.remove(source);
    return sources <= MOST
        || (unused.compareTo(LINGER) < 0 && keeping.size() < MOST && keeping.add(source));
  }
}

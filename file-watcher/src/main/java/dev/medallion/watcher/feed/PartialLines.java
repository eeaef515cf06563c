package dev.medallion.watcher.feed;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.Map;

/**
 * Decides how long a last line with no line end is held back. "3,3" may be a whole row, or what a
 * paused copy has so far of "3,3000". Only time tells, and a row that is loaded stays. Times are
 * epoch milliseconds. For one thread at a time.
 */
final class PartialLines {
  /** How long the file must stay unchanged in a continuous run, where waiting costs little. */
  static final long WHILE_RUNNING = 60_000;

  /**
   * The wait under {@code --once}. It is short since the run blocks on it, and many finished files
   * have no last line end.
   */
  static final long IN_ONE_RUN = 10_000;

  /**
   * The wait for a file that has already grown after a pause. {@code --once} does not wait that
   * long, and leaves the line for a later run.
   */
  static final long ONCE_RESUMED = UnsettledFiles.ABANDONED;

  /** How a file compares with what was loaded from it. */
  enum History {
    /** Nothing was loaded, or what was loaded also ended within a line. */
    NONE,
    /** It has gained bytes after a line end. */
    APPENDED,
    /** It starts with other bytes now. */
    REWRITTEN
  }

  private record Hold(long size, long until, boolean expired) {}

  private final Map<String, Hold> holds = new HashMap<>();
  private long usual = IN_ONE_RUN;

  /** Switches to the longer wait of a continuous run. */
  void keepRunning() {
    usual = WHILE_RUNNING;
  }

  /** When the line counts as whole, if the file stays as it is. */
  long heldUntil(String path, long size, long written, History history, long now) {
    Hold old = holds.get(path);
    long changed = Math.min(written, now);
    // A rewritten file keeps its first deadline. Otherwise one that is rewritten more often than
    // the wait lasts would never load.
    if (old != null && (old.size() == size || history == History.REWRITTEN)) {
      return old.until();
    }
    boolean resumed = old != null && size > old.size();
    long until =
        (resumed ? now : changed) + (resumed || history == History.APPENDED ? ONCE_RESUMED : usual);
    holds.put(path, new Hold(size, until, false));
    return until;
  }

  /** Whether to block until that time. Later files then wait too, and so keep their order. */
  boolean isWaitedFor(long until, long now) {
    return usual == IN_ONE_RUN && until - now <= IN_ONE_RUN;
  }

  /** Notes that a line's time is up. True the first time. */
  boolean expire(String path) {
    Hold hold = requireNonNull(holds.get(path));
    holds.put(path, new Hold(hold.size(), hold.until(), true));
    return !hold.expired();
  }

  /** The file has been judged whole. */
  void forget(String path) {
    holds.remove(path);
  }
}

package dev.medallion.watcher.feed;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.Map;

/**
 * Decides how long a last line with no line end is held back. "3,3" may be a whole row, or what a
 * paused copy has so far of "3,3000". Only time tells, and a row that is loaded stays. Times are
 * epoch milliseconds. For one thread at a time.
 */
final class LastLines {
  /** How long a file must stay the same in a run that goes on, where little is lost by waiting. */
  static final long WHILE_RUNNING = 60_000;

  /** The same in a single run, which waits for it. Many whole files have no last line end. */
  static final long IN_ONE_RUN = 10_000;

  /** The same for a file that has already gone on after a pause. A single run leaves its line. */
  static final long ONCE_RESUMED = Settling.ABANDONED;

  /** How a file stands to what was loaded from it. */
  enum History {
    /** Nothing shows that its writer ends lines, or comes back. */
    NONE,
    /** It has gained bytes after a line end. */
    APPENDED,
    /** It starts with other bytes now. */
    REWRITTEN
  }

  private record Hold(long size, long until, boolean expired) {}

  private final Map<String, Hold> holds = new HashMap<>();
  private long usual = IN_ONE_RUN;

  /** From now on the run is one that goes on. */
  void keepRunning() {
    usual = WHILE_RUNNING;
  }

  /** When the line counts as whole, if the file stays as it is. */
  long heldUntil(String path, long size, long written, History history, long now) {
    Hold old = holds.get(path);
    long changed = Math.min(written, now);
    // A file that is written anew more often than it may be loaded must still get its turn.
    if (old != null && (old.size() == size || history == History.REWRITTEN)) {
      return old.until();
    }
    boolean resumed = old != null && size > old.size();
    long until =
        (resumed ? now : changed) + (resumed || history == History.APPENDED ? ONCE_RESUMED : usual);
    holds.put(path, new Hold(size, until, false));
    return until;
  }

  /**
   * Whether to wait for that time, with the files behind this one, so that they keep their order.
   */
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

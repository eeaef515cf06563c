package dev.medallion.watcher.feed;

import dev.medallion.watcher.origin.SeenFile;

/** A file that is ready to be read, and what is known of its writer. */
record Arrival(SeenFile file, State state) {
  /** Whether its writer is done with it. */
  enum State {
    /** It was put in place whole. */
    DELIVERED,
    /** Nobody is seen to write it, but a last line with no line end may yet go on. */
    SETTLED,
    /**
     * Still being written. Its new complete lines may load, but it is not refused or reported as
     * changed.
     */
    GROWING,
    /**
     * Still being written after the longest wait. Its complete lines are treated as the whole file.
     */
    OVERDUE;

    boolean isBeingWritten() {
      return this == GROWING || this == OVERDUE;
    }
  }
}

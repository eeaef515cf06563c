package dev.medallion.watcher.feed;

import dev.medallion.watcher.origin.SeenFile;

/** A file whose turn has come. */
record Arrival(SeenFile file, State state) {
  /** Whether its writer is done with it. */
  enum State {
    /** It was put in place whole. */
    DELIVERED,
    /** Nobody is seen to write it, but a last line with no line end may yet go on. */
    SETTLED,
    /** Still being written: its new complete lines may load, and nothing else is concluded. */
    GROWING,
    /** Still being written after all patience: its complete lines are judged as the file. */
    OVERDUE;

    boolean isBeingWritten() {
      return this == GROWING || this == OVERDUE;
    }
  }
}

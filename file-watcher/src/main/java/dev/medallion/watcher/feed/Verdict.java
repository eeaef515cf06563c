package dev.medallion.watcher.feed;

/** What to do with a file. */
sealed interface Verdict {
  /** Publish its rows after the first {@code skipRows}. */
  record Load(long skipRows) implements Verdict {}

  /** Publish all its rows, although an earlier version was loaded. */
  record Reload() implements Verdict {}

  /** Nothing that matters is different. */
  record Keep() implements Verdict {}

  /** It is again exactly what was loaded. */
  record Restored() implements Verdict {}

  record Changed(String reason) implements Verdict {}
}

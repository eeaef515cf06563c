package dev.medallion.watcher.topic;

/** Why a record cannot become a row. */
final class BadRecord extends Exception {
  private static final long serialVersionUID = 1L;

  BadRecord(String message) {
    super(message);
  }
}

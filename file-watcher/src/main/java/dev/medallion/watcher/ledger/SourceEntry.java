package dev.medallion.watcher.ledger;

/**
 * What the ledger knows of a source as a whole.
 *
 * @param owner the watcher that last claimed it
 * @param scanOpen whether {@code scan} has not ended, so that a restart must resume it
 * @param arrivals how many rows it has published
 */
public record SourceEntry(String owner, long scan, boolean scanOpen, long arrivals) {
  static final SourceEntry NEW = new SourceEntry("", 0, false, 0);
}

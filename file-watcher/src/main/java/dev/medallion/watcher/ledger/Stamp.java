package dev.medallion.watcher.ledger;

/**
 * What a listing says of a file. While it stays the same, the file is not opened again.
 *
 * @param modified nanoseconds since the epoch
 * @param tag a store's or server's version of the content; else empty
 */
public record Stamp(long size, long modified, String tag) {
  /** A stamp that no listing gives, so that the next one opens the file. */
  public Stamp outdated() {
    return new Stamp(size, -1, "");
  }
}

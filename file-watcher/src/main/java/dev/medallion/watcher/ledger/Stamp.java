package dev.medallion.watcher.ledger;

/**
 * What a listing says of a file. While it stays the same, the file is not opened again.
 *
 * @param modified nanoseconds since the epoch
 * @param tag a store's or server's version of the content; else empty
 */
public record Stamp(long size, long modified, String tag) {
  private static final long SECOND = 1_000_000_000;

  /**
   * Whether both are of the same bytes. Some stores list milliseconds, but give whole seconds when
   * asked for one object. So with equal tags, one date may be the other without its fraction.
   */
  public boolean matches(Stamp other) {
    return size == other.size
        && tag.equals(other.tag)
        && (modified == other.modified
            || (!tag.isEmpty()
                && (modified == other.wholeSeconds() || other.modified == wholeSeconds())));
  }

  private long wholeSeconds() {
    return modified - Math.floorMod(modified, SECOND);
  }

  /** A stamp that no listing gives, so that the next one opens the file. */
  public Stamp outdated() {
    return new Stamp(size, -1, "");
  }
}

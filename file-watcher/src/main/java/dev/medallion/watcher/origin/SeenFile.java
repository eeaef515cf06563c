package dev.medallion.watcher.origin;

import dev.medallion.watcher.ledger.Stamp;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * A file as a listing saw it.
 *
 * @param path relative to the source, with '/'
 * @param local where it is, when that is on this machine
 */
public record SeenFile(String path, Stamp stamp, @Nullable Path local, Dates dates) {
  private static final long SECOND = 1_000_000_000;

  /** How the dates of one unchanged file compare from one look to the next. */
  public enum Dates {
    EXACT,

    /** Some buckets list milliseconds, but give whole seconds when asked for one object. */
    MAY_LACK_FRACTION
  }

  /** With exact dates. */
  public SeenFile(String path, Stamp stamp, @Nullable Path local) {
    this(path, stamp, local, Dates.EXACT);
  }

  static SeenFile of(String path, Path local, BasicFileAttributes found) {
    long modified = found.lastModifiedTime().to(TimeUnit.NANOSECONDS);
    return new SeenFile(path, new Stamp(found.size(), modified, ""), local);
  }

  /** The file as it is now; empty when it is gone. A remote one stays as it was listed. */
  public Optional<SeenFile> again() {
    if (local == null) {
      return Optional.of(this);
    }
    try {
      return Optional.of(of(path, local, Files.readAttributes(local, BasicFileAttributes.class)));
    } catch (IOException e) {
      return Optional.empty();
    }
  }

  /**
   * The same file, with the size that was read of it. If that is only a part, the tag is dropped,
   * so that the next listing sees a difference and fetches it again.
   */
  public SeenFile withSize(long size) {
    String tag = size < stamp.size() ? "" : stamp.tag();
    return new SeenFile(path, new Stamp(size, stamp.modified(), tag), local, dates);
  }

  /** Whether it has the bytes that it had when it was given an earlier stamp. */
  public boolean isUnchangedSince(Stamp earlier) {
    if (dates == Dates.EXACT || stamp.tag().isEmpty()) {
      return stamp.equals(earlier);
    }
    return stamp.equals(earlier)
        || stamp.equals(withoutFraction(earlier))
        || earlier.equals(withoutFraction(stamp));
  }

  private static Stamp withoutFraction(Stamp dated) {
    return new Stamp(dated.size(), Math.floorDiv(dated.modified(), SECOND) * SECOND, dated.tag());
  }
}

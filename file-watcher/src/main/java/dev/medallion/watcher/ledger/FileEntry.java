package dev.medallion.watcher.ledger;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * What the ledger knows of one file.
 *
 * @param seen the bytes that the status is about; null when they could not be read
 * @param options a hash of the source's options at that time
 * @param listing the file's row in meta.files; null until it has one
 */
public record FileEntry(
    Status status,
    Stamp stamp,
    @Nullable Digest seen,
    long options,
    Loaded loaded,
    @Nullable Listing listing) {

  /** Stored by position, so new ones go last. */
  public enum Status {
    LOADING,
    LOADED,
    REFUSED,
    CHANGED;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /** The rows that have been published: all or the first of those in {@code bytes}. */
  public record Loaded(Digest bytes, long rows, boolean complete, boolean canGrow) {
    public static final Loaded NOTHING = new Loaded(new Digest(0, 0), 0, false, false);
  }

  /** A row of meta.files, kept whole because it must be taken back exactly as it was added. */
  public record Listing(
      String table, Status status, long rows, @Nullable String reason, long size, long updatedAt) {

    @Nullable Object[] asRow(String path) {
      return new Object[] {table, path, status.toString(), rows, reason, size, updatedAt};
    }
  }
}

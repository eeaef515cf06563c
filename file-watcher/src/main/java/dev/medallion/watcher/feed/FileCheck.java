package dev.medallion.watcher.feed;

import static java.util.Objects.requireNonNull;

import com.dynatrace.hash4j.hashing.HashStream64;
import com.dynatrace.hash4j.hashing.Hashing;
import dev.medallion.watcher.ledger.Digest;
import dev.medallion.watcher.ledger.FileEntry.Loaded;
import dev.medallion.watcher.ledger.internal.FileCheckpoint;
import dev.medallion.watcher.origin.FileBytes;
import dev.medallion.watcher.read.internal.Gaps;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * Compares a file with what was loaded from it. A full check hashes every byte. A sampled one takes
 * the loaded bytes to be the same if their {@link FileSamples} are, and hashes only the new ones.
 */
final class FileCheck {
  /** A sampled check cannot tell what has become of the file, so a full one must. */
  static final class Inconclusive extends IOException {
    private static final long serialVersionUID = 1L;
  }

  private final Path local;
  private final String identity;
  private final Digest loaded;
  private final long now;

  /** Null in a full check. */
  private final @Nullable FileCheckpoint resumed;

  private @Nullable HashStream64 hash;

  private FileCheck(
      Path local, String identity, Digest loaded, long now, @Nullable FileCheckpoint resumed) {
    this.local = local;
    this.identity = identity;
    this.loaded = loaded;
    this.now = now;
    this.resumed = resumed;
  }

  static FileCheck full(Path local, String identity, Loaded loaded, long now) {
    return new FileCheck(local, identity, loaded.bytes(), now, null);
  }

  /** For a file that cannot grow. */
  static FileCheck full(Path local) {
    return full(local, "", Loaded.NOTHING, 0);
  }

  /** {@code local} need have only the sampled bytes and the new ones. */
  static FileCheck sampled(Path local, Loaded loaded, long now) {
    FileCheckpoint from = requireNonNull(loaded.reading().checkpoint());
    return new FileCheck(local, from.identity(), loaded.bytes(), now, from);
  }

  Path local() {
    return local;
  }

  boolean isSampled() {
    return resumed != null;
  }

  /** Call it before reading bytes that a sampled check may not have fetched. */
  void requireFull() throws Inconclusive {
    if (isSampled()) {
      throw new Inconclusive();
    }
  }

  /** The file's first {@code size} bytes. */
  FileBytes compare(long size) throws IOException {
    if (resumed == null) {
      hash = Hashing.xxh3_64().hashStream();
      return FileBytes.of(local, size, loaded, hash, 0);
    }
    FileSamples samples = samples(resumed.size(), resumed.gaps(), resumed.verifiedSize());
    if (size < resumed.size() || samples.hash() != resumed.sampled()) {
      throw new Inconclusive();
    }
    try {
      hash = samples.unmasked(resumed.hashState());
    } catch (IllegalArgumentException ofAnotherVersionOfTheLibrary) {
      throw new Inconclusive();
    }
    return FileBytes.of(local, size, loaded, hash, resumed.size());
  }

  /** For the bytes that were last compared. Null if there are no gaps, as in any small file. */
  @Nullable FileCheckpoint checkpoint(long size, Gaps gaps) throws IOException {
    if (gaps.ranges().isEmpty()) {
      return null;
    }
    long verifiedSize = resumed == null ? size : resumed.verifiedSize();
    FileSamples samples = samples(size, gaps, verifiedSize);
    return new FileCheckpoint(
        size,
        gaps,
        identity,
        samples.hash(),
        samples.masked(requireNonNull(hash)),
        verifiedSize,
        resumed == null ? now : resumed.verifiedAt());
  }

  private FileSamples samples(long size, Gaps gaps, long verifiedSize) throws IOException {
    return FileSamples.of(local, FileSamples.ranges(size, gaps, verifiedSize));
  }
}

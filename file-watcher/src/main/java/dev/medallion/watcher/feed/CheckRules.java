package dev.medallion.watcher.feed;

import dev.medallion.pipeline.BronzeTable.ChangedFiles;
import dev.medallion.watcher.ledger.FileEntry;
import dev.medallion.watcher.ledger.FileEntry.Loaded;
import dev.medallion.watcher.ledger.internal.FileCheckpoint;
import dev.medallion.watcher.origin.Origin;
import dev.medallion.watcher.origin.SeenFile;
import dev.medallion.watcher.origin.internal.ByteRange;
import java.io.IOException;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * When a file that has grown may have a sampled {@link FileCheck}, and when it is due a full one.
 *
 * @param sampledFrom the size below which every check is full
 */
record CheckRules(Origin origin, Judge judge, InstantSource clock, long sampledFrom) {
  private static final long USUALLY_SAMPLED_FROM = 64 << 20;

  /** Less than a day, so that a daily run checks every byte. */
  private static final Duration LONGEST_UNVERIFIED = Duration.ofHours(12);

  CheckRules(Origin origin, Judge judge, InstantSource clock) {
    this(origin, judge, clock, USUALLY_SAMPLED_FROM);
  }

  /** The checkpoint of a loaded file, unless it is about bytes that the file had before. */
  static @Nullable FileCheckpoint checkpointOf(@Nullable FileEntry entry) {
    if (entry == null || entry.status() != FileEntry.Status.LOADED) {
      return null;
    }
    Loaded loaded = entry.loaded();
    FileCheckpoint checkpoint = loaded.reading().checkpoint();
    return checkpoint != null && checkpoint.size() == loaded.bytes().size() && loaded.canGrow()
        ? checkpoint
        : null;
  }

  /** Whether the file's last check was sampled, and it must have a full one even if it is still. */
  boolean isOverdue(@Nullable FileEntry entry) {
    FileCheckpoint checkpoint = checkpointOf(entry);
    return checkpoint != null && checkpoint.restsOnSamples() && isOld(checkpoint);
  }

  /** About how many bytes the next look at the file will read. */
  long bytesToRead(SeenFile file, @Nullable FileEntry entry) {
    FileCheckpoint from = toSample(file, entry);
    return file.stamp().size() - (from == null ? 0 : from.gaps().bytes());
  }

  /** Fetches the whole file. */
  FileCheck full(SeenFile file, @Nullable FileEntry entry) throws IOException {
    String identity = origin.identity(file);
    Loaded loaded = entry == null ? Loaded.NOTHING : entry.loaded();
    return FileCheck.full(origin.fetch(file), identity, loaded, clock.millis());
  }

  /** Fetches the parts that a sampled check needs. Empty if the file must have a full one. */
  Optional<FileCheck> sampled(SeenFile file, @Nullable FileEntry entry) {
    FileCheckpoint from = toSample(file, entry);
    if (entry == null || from == null) {
      return Optional.empty();
    }
    List<ByteRange> needed =
        new ArrayList<>(FileSamples.ranges(from.size(), from.gaps(), from.verifiedSize()));
    needed.add(new ByteRange(from.size(), file.stamp().size()));
    try {
      return Optional.of(
          FileCheck.sampled(origin.fetchParts(file, needed), entry.loaded(), clock.millis()));
    } catch (IOException leftToTheFullCheck) {
      return Optional.empty();
    }
  }

  /** Whether a sampled check shows that the file still starts with its loaded bytes. */
  boolean hasOnlyGrown(SeenFile file, @Nullable FileEntry entry) {
    FileCheck check = sampled(file, entry).orElse(null);
    if (entry == null || check == null) {
      return false;
    }
    try {
      return check.compare(entry.loaded().bytes().size()).startsAsLoaded();
    } catch (IOException inconclusive) {
      return false;
    } finally {
      origin.release(file);
    }
  }

  /**
   * A source with {@code changed_files} expects edits, and so is never sampled. Any other has a
   * full check whenever it has grown by a quarter, which in all reads each byte five times at most.
   */
  private @Nullable FileCheckpoint toSample(SeenFile file, @Nullable FileEntry entry) {
    FileCheckpoint from = checkpointOf(entry);
    long size = file.stamp().size();
    return from != null
            && judge.changedFiles() != ChangedFiles.REPLACE
            && judge.changedFiles() != ChangedFiles.RELOAD
            && from.size() >= sampledFrom
            && size > from.size()
            && size - from.verifiedSize() <= from.verifiedSize() / 4
            && !isOld(from)
            && !from.identity().isEmpty()
            && from.identity().equals(origin.identity(file))
        ? from
        : null;
  }

  private boolean isOld(FileCheckpoint checkpoint) {
    return Math.abs(clock.millis() - checkpoint.verifiedAt()) >= LONGEST_UNVERIFIED.toMillis();
  }
}

package dev.medallion.runtime.host;

import dev.medallion.runtime.storage.Folders;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Clock;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.rocksdb.RocksDBException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A store's files. Beside the database NAME lie NAME.saved, a checkpoint of the last commit that
 * was saved, and NAME.unsaved, an empty file that is as old as the first write since then.
 */
final class RocksFolder implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(RocksFolder.class);

  /** A smaller store has no checkpoint, since its whole changelog is restored in a moment. */
  private static final long WORTH_A_CHECKPOINT = 1 << 20;

  /**
   * A compacted topic forgets a deletion after a day. A store that had missed that deletion would
   * keep the entry for ever, so one that may have is restored whole.
   */
  private static final Duration LONGEST_UNSAVED = Duration.ofHours(23);

  private final Path live;
  private final Path saved;
  private final Path spare;
  private final Path unsavedMark;
  private final Clock clock;
  private final RocksDatabase database;
  private boolean unsaved;

  private RocksFolder(Path live, Clock clock) throws IOException, RocksDBException {
    this.live = live;
    this.saved = beside(".saved");
    this.spare = beside(".spare");
    this.unsavedMark = beside(".unsaved");
    this.clock = clock;
    Files.createDirectories(live.getParent());
    unsaved = Files.exists(unsavedMark);
    database = recover();
  }

  /** Opens the database at a commit, or empty if no commit is left. */
  static RocksFolder open(Path live, Clock clock) throws IOException, RocksDBException {
    RocksLibrary.load();
    RocksFolder folder = new RocksFolder(live, clock);
    try {
      if (!Files.exists(folder.saved)) {
        folder.renewCheckpoint();
      }
    } catch (IOException | RocksDBException e) {
      folder.close();
      throw e;
    }
    return folder;
  }

  RocksDatabase database() {
    return database;
  }

  /** Call it before writing. */
  void markUnsaved() throws IOException {
    if (!unsaved) {
      Files.setLastModifiedTime(
          Files.write(unsavedMark, new byte[0]), FileTime.from(clock.instant()));
      unsaved = true;
    }
  }

  /** Makes the commit that the database is at the one to go back to. */
  void save() throws IOException, RocksDBException {
    database.flush();
    renewCheckpoint();
    Files.deleteIfExists(unsavedMark);
    unsaved = false;
  }

  @Override
  public void close() {
    database.close();
  }

  /** For a closed store that cannot be trusted. Its checkpoint has the same files. */
  void discard() {
    try {
      deleteAll();
    } catch (IOException e) {
      LOG.warn("Could not delete the state store {}", live, e);
    }
  }

  private RocksDatabase recover() throws IOException, RocksDBException {
    RocksDatabase found = null;
    if (!mayHaveMissedDeletions()) {
      found = openAtCommit();
      if (found == null && Files.exists(saved)) {
        delete(live);
        Files.move(saved, live);
        found = openAtCommit();
      }
    }
    if (found != null) {
      return found;
    }
    deleteAll();
    return new RocksDatabase(live);
  }

  private boolean mayHaveMissedDeletions() throws IOException {
    return unsaved
        && Files.getLastModifiedTime(unsavedMark)
            .toInstant()
            .isBefore(clock.instant().minus(LONGEST_UNSAVED));
  }

  /** Null if there is no database, or it is damaged, or it ends within a transaction. */
  private @Nullable RocksDatabase openAtCommit() {
    if (!Files.exists(live)) {
      return null;
    }
    RocksDatabase opened = null;
    try {
      opened = new RocksDatabase(live);
      if (opened.offset() != null) {
        return opened;
      }
    } catch (RocksDBException e) {
      LOG.warn("The state store {} is restored from its changelog: {}", live, e.getMessage());
    }
    if (opened != null) {
      opened.close();
    }
    return null;
  }

  /** The database is on disk at a commit, so a kill while there is no checkpoint loses nothing. */
  private void renewCheckpoint() throws IOException, RocksDBException {
    delete(saved);
    if (database.bytesOnDisk() >= WORTH_A_CHECKPOINT) {
      database.checkpoint(saved);
    }
  }

  private void deleteAll() throws IOException {
    delete(saved);
    delete(live);
    Files.deleteIfExists(unsavedMark);
    unsaved = false;
  }

  /** By way of another name, so that a kill leaves no half of a database to be opened. */
  private void delete(Path folder) throws IOException {
    if (Files.exists(folder)) {
      Folders.delete(spare);
      Folders.delete(Files.move(folder, spare));
    }
  }

  private Path beside(String suffix) {
    return live.resolveSibling(live.getFileName() + suffix);
  }
}

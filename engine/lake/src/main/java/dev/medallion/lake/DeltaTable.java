package dev.medallion.lake;

import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.storage.internal.TempFolder;
import dev.medallion.schemas.MedallionException;
import dev.medallion.schemas.RowSchema;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One Delta table. Safe for many threads, and beside other processes. */
public final class DeltaTable {
  static final int CHECKPOINT_INTERVAL = 25;
  private static final Logger LOG = LoggerFactory.getLogger(DeltaTable.class);

  private final TableFolder folder;
  private final TempFolder scratch;
  private final FileCache cache;
  private final Clock clock;
  private final TableLog log;

  DeltaTable(TableFolder folder, TempFolder scratch, FileCache cache, Clock clock) {
    this.folder = folder;
    this.scratch = scratch;
    this.cache = cache;
    this.clock = clock;
    this.log = new TableLog(folder, cache);
  }

  public TableName name() {
    return folder.name();
  }

  /** Its folder or URL, for messages. */
  public String location() {
    return folder.store().describe(folder.root());
  }

  /** The latest version; empty when there is no table. Asking again reads only what is new. */
  public synchronized Optional<TableSnapshot> snapshot() {
    try {
      return log.refresh();
    } catch (IOException e) {
      throw folder.failure("read", e);
    }
  }

  public TableSnapshot snapshotAt(long version) {
    try {
      return new TableLog(folder, cache)
          .load(version)
          .orElseThrow(
              () ->
                  new MedallionException(
                      "%s has no version %d: it is not written yet, or no longer retained."
                          .formatted(name(), version)));
    } catch (IOException e) {
      throw folder.failure("read", e);
    }
  }

  /** The version that was the latest at this time. */
  public PastVersion versionAt(Instant time) {
    try {
      return new TimeTravel(this).at(time);
    } catch (IOException e) {
      throw folder.failure("read", e);
    }
  }

  /** The newest commits that are retained, newest first. */
  public List<Commit> history(int limit) {
    List<Commit> commits = new ArrayList<>();
    long version = snapshot().map(TableSnapshot::version).orElse(-1L);
    try {
      for (; version >= 0 && commits.size() < limit; version--) {
        Optional<LogEntry> entry = LogEntry.read(folder, version);
        if (entry.isEmpty()) {
          break;
        }
        commits.add(entry.get().commit());
      }
    } catch (IOException e) {
      throw folder.failure("read", e);
    }
    return commits;
  }

  /** The file itself on a local lake, else a cached download. */
  public Path localCopy(DataFile file) {
    try {
      return cache.copyOf(folder.store(), folder.key(file.key()));
    } catch (IOException e) {
      throw folder.failure("download a file of", e);
    }
  }

  /**
   * A cached local file that stands in for a data file. {@code maker} writes it as a scratch file.
   */
  public Path standIn(DataFile file, Supplier<Path> maker) {
    try {
      return cache.madeFrom(folder.store(), folder.key(file.key()), maker);
    } catch (IOException e) {
      throw folder.failure("keep a copy of a file of", e);
    }
  }

  /** A new local path to write a data file at. It is cleared away if this process dies. */
  public Path scratchFile() {
    try {
      return scratch.newFile();
    } catch (IOException e) {
      throw folder.failure("prepare a file for", e);
    }
  }

  /**
   * Makes these files the table's only rows, in one commit that creates the table if need be. The
   * files must have the schema's types, and are left where they are.
   */
  public void replace(RowSchema schema, List<Path> parquetFiles, Map<String, String> properties) {
    replace(schema, parquetFiles, properties, this::commit);
  }

  /** The same through a {@code committer} that does what {@link #commit} does, and maybe more. */
  public void replace(
      RowSchema schema,
      List<Path> parquetFiles,
      Map<String, String> properties,
      BiFunction<@Nullable TableSnapshot, Edit, TableSnapshot> committer) {
    new Overwrite(this, schema, parquetFiles, properties).commitWith(committer);
  }

  /**
   * Writes the version after {@code before}, which is null for a table that does not exist. The
   * edit's local files are gone afterwards, whatever the outcome.
   *
   * @throws CommitConflict when {@code before} is no longer the latest version
   */
  public synchronized TableSnapshot commit(@Nullable TableSnapshot before, Edit edit) {
    long version = before == null ? 0 : before.version() + 1;
    if (before != null
        && !before.partitionColumns().equals(edit.partitionColumns())
        && edit.removed().size() < before.files().size()) {
      throw new IllegalArgumentException(
          "other partition columns need all files of " + name() + " replaced");
    }
    try {
      if (!Objects.equals(before, log.refresh().orElse(null))) {
        throw new CommitConflict(name());
      }
      requireKnownProtocol();
      Instant now = clock.instant();
      PlacedFiles files = PlacedFiles.upload(folder, cache, edit, version, now);
      StandaloneCommit.commit(
          log.state(), before, edit, files, now, entry -> claim(version, entry, files));
      TableSnapshot after = log.refresh().orElseThrow(() -> new CommitConflict(name()));
      if (log.entriesSinceCheckpoint() >= CHECKPOINT_INTERVAL) {
        try {
          checkpoint(after);
        } catch (IOException e) {
          LOG.warn("Could not write a checkpoint of {}; the next commit tries again", name(), e);
        }
      }
      return after;
    } catch (IOException | UncheckedIOException e) {
      throw folder.failure("write", e);
    } finally {
      edit.added().forEach(file -> TempFolder.discard(file.path()));
      edit.changeFiles().forEach(file -> TempFolder.discard(file.path()));
    }
  }

  /** The latest version's files that other programs may misread, and that need rewriting. */
  public synchronized List<DataFile> outdatedFiles() {
    return snapshot().isEmpty() ? List.of() : log.state().outdatedFiles();
  }

  /**
   * Writes a checkpoint if the newest one may lack tombstones. False when another writer came
   * between, and it must be asked again.
   */
  public synchronized boolean ensureTombstones() {
    try {
      TableSnapshot now = log.refresh().orElse(null);
      LastCheckpoint last = LastCheckpoint.read(folder);
      long newest = Math.max(last.version(), log.checkpointed());
      if (now == null || newest == 0 || last.equals(new LastCheckpoint(newest, true))) {
        return true;
      }
      requireKnownProtocol();
      // Someone may be reading that checkpoint, so the new one needs a version of its own.
      checkpoint(
          newest < now.version() ? now : commit(now, Edit.compaction(now, List.of(), List.of())));
      return true;
    } catch (CommitConflict lost) {
      return false;
    } catch (IOException e) {
      throw folder.failure("write a checkpoint of", e);
    }
  }

  /** Writes a version that changes nothing, with a checkpoint that names no earlier file. */
  synchronized TableSnapshot restartLog(TableSnapshot latest) throws IOException {
    TableSnapshot after = commit(latest, Edit.compaction(latest, List.of(), List.of()));
    log.checkpoint(after.version(), List.of(), scratch);
    return after;
  }

  FileCache cache() {
    return cache;
  }

  TableFolder folder() {
    return folder;
  }

  Clock clock() {
    return clock;
  }

  private void requireKnownProtocol() throws IOException {
    if (!log.state().isWritable()) {
      throw new IOException("another program has turned on Delta features that Medallion lacks");
    }
  }

  private void claim(long version, byte[] entry, PlacedFiles files) {
    try {
      // If the store retried the request, the entry that is already there may be our own.
      if (folder.store().putIfAbsent(folder.entry(version), entry)
          || Arrays.equals(entry, folder.read(folder.entry(version)).orElse(null))) {
        return;
      }
      files.delete(folder);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    throw new CommitConflict(name());
  }

  /** {@code latest} is the version that the log was last refreshed to. */
  private void checkpoint(TableSnapshot latest) throws IOException {
    log.checkpoint(
        latest.version(), Tombstones.of(folder, cache, latest, clock.instant()), scratch);
  }
}

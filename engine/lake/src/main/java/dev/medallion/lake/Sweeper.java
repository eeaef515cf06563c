package dev.medallion.lake;

import dev.medallion.runtime.storage.Store;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;

/**
 * Deletes what no retained version of a table uses: old log entries, replaced data files, change
 * files, and orphans. It is safe beside writers, and may be killed at any point. For one thread.
 */
public final class Sweeper implements AutoCloseable {
  /**
   * How old an uncommitted file must be before it is deleted, when its name does not show which
   * version it was written for.
   */
  private static final Duration ABANDONED = Duration.ofDays(1);

  /** How many log entries are read at most, where age alone decides which versions stay. */
  private static final int MOST_READ = 100;

  /** What a sweep deleted. */
  public record Swept(int dataFiles, long bytes, int logEntries) {}

  private final DeltaTable table;
  private final TableFolder folder;
  private final Retention retention;
  private final EntryCache entries;

  public Sweeper(DeltaTable table, Retention retention) {
    this.table = table;
    this.folder = table.folder();
    this.retention = retention;
    this.entries = new EntryCache(folder);
  }

  public Swept sweep() {
    try {
      // List before taking the snapshot. Then a listed file that is committed meanwhile is in the
      // snapshot, and is not taken for an orphan.
      List<Store.Entry> files = new ArrayList<>();
      folder.store().list(folder.root(), files::add);
      TableSnapshot latest = table.snapshot().orElse(null);
      if (latest == null || !latest.isMedallions()) {
        return new Swept(0, 0, 0);
      }
      LogListing log = LogListing.of(folder, 0);
      Set<String> used = new HashSet<>();
      latest.files().forEach(file -> used.add(file.key()));
      long oldest = oldestRetained(latest, log, files, used);
      List<Store.Entry> unused =
          files.stream().filter(file -> isUnused(file, used, latest.version())).toList();
      for (Store.Entry file : unused) {
        folder.store().delete(file.key());
      }
      folder.deleteEmptyFolders();
      return new Swept(
          unused.size(), unused.stream().mapToLong(Store.Entry::size).sum(), trimLog(log, oldest));
    } catch (IOException e) {
      throw folder.failure("clean up", e);
    }
  }

  /** Forgets what it has read of the log. Any thread may call it. */
  @Override
  public void close() {
    entries.close();
  }

  /** Goes back through the log, adding to {@code used} the files of each version that is kept. */
  private long oldestRetained(
      TableSnapshot latest, LogListing log, List<Store.Entry> files, Set<String> used)
      throws IOException {
    entries.retain(log.entries().values());
    Instant now = table.clock().instant();
    long tableBytes = latest.files().stream().mapToLong(DataFile::size).sum();
    long replacedBytes = 0;
    long version = latest.version();
    for (; ; version--) {
      Store.Entry file = log.entries().get(version);
      LogEntry entry = file == null ? null : entries.read(file, version).orElse(null);
      if (file == null || entry == null) {
        break;
      }
      used.addAll(entry.changes().keySet());
      replacedBytes += entry.historyBytes();
      if (!log.entries().containsKey(version - 1)
          || !retention.keeps(
              Duration.between(file.modified(), now),
              latest.version() - version + 1,
              replacedBytes,
              tableBytes)) {
        break;
      }
      if (retention.goesByTime()
          && latest.version() - version >= MOST_READ
          && version > log.firstLoadable()) {
        return oldestRetainedUpTo(version, log, files, used);
      }
      used.addAll(entry.removed().keySet());
    }
    return version;
  }

  /**
   * Goes on through a long history without reading it. Its versions use only the files of the
   * oldest and those that were written since, so all of these stay, even an orphan among them.
   */
  private long oldestRetainedUpTo(
      long newest, LogListing log, List<Store.Entry> files, Set<String> used) throws IOException {
    Instant expiry = table.clock().instant().minus(retention.atMost());
    long oldest = newest;
    Instant written = Instant.MAX;
    for (Store.Entry entry :
        log.entries().subMap(log.firstLoadable(), true, newest, true).descendingMap().values()) {
      written = entry.modified();
      if (!written.isAfter(expiry) || oldest == log.firstLoadable()) {
        break;
      }
      oldest--;
    }
    table.snapshotAt(oldest).files().forEach(file -> used.add(file.key()));
    for (Store.Entry file : files) {
      String key = folder.below(file.key());
      OptionalLong intended = TableFolder.intendedVersion(key);
      if (intended.isPresent()
          ? intended.getAsLong() >= oldest && intended.getAsLong() <= newest
          : file.modified().plus(ABANDONED).isAfter(written)) {
        used.add(key);
      }
    }
    return oldest;
  }

  private boolean isUnused(Store.Entry file, Set<String> used, long latest) {
    String key = folder.below(file.key());
    if (used.contains(key)) {
      return false;
    }
    OptionalLong intended = TableFolder.intendedVersion(key);
    if (intended.isPresent() && intended.getAsLong() <= latest) {
      return true;
    }
    // Another program's files go by their age. An old one that was replaced only just now is safe,
    // since it is in "used".
    boolean leftover =
        key.endsWith(".tmp") || (key.endsWith(".parquet") && TableFolder.isAmongData(key));
    return leftover && file.modified().plus(ABANDONED).isBefore(table.clock().instant());
  }

  /**
   * Deletes the log up to the newest checkpoint from which every retained version can be read.
   * Entries go oldest first, which {@link TableLog#refresh} relies on.
   */
  private int trimLog(LogListing log, long oldestRetained) throws IOException {
    Long start = log.checkpoints().floorKey(oldestRetained);
    if (start == null) {
      return 0;
    }
    for (Map.Entry<Long, List<String>> old : log.checkpoints().headMap(start).entrySet()) {
      folder.store().delete(folder.compacted(old.getKey()));
      for (String part : old.getValue()) {
        folder.store().delete(part);
      }
    }
    Collection<Store.Entry> expired = log.entries().headMap(start).values();
    for (Store.Entry entry : expired) {
      folder.store().delete(entry.key());
    }
    return expired.size();
  }
}

package dev.medallion.lake;

import dev.medallion.runtime.internal.Retry;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Leaves a table with only its current rows: no replaced or orphaned data file, no change file, and
 * no log entry, checkpoint or checksum from before, since their statistics quote values. The table
 * keeps its id, properties and offsets, and its version goes on. A purge may be killed at any point
 * and repeated.
 */
public final class HistoryPurge {
  private static final int ATTEMPTS = 10;

  private final DeltaTable table;
  private final TableFolder folder;

  private HistoryPurge(DeltaTable table) {
    this.table = table;
    this.folder = table.folder();
  }

  /** Leaves a table alone that another program made. */
  public static void purge(DeltaTable table) {
    Retry.atOnce(ATTEMPTS).on(CommitConflict.class::isInstance, new HistoryPurge(table)::attempt);
  }

  /** Gives the number of files that it deleted. */
  private int attempt() {
    try {
      // Listed before the new version is written. So a listed file that this version lacks can
      // never be committed, even by a writer that is still at work.
      List<String> listed = new ArrayList<>();
      folder.store().list(folder.root(), file -> listed.add(file.key()));
      TableSnapshot latest = table.snapshot().orElse(null);
      if (latest == null) {
        listed.removeIf(key -> TableFolder.intendedVersion(folder.below(key)).isEmpty());
        return delete(listed);
      }
      if (!latest.isMedallions() || (unused(listed, latest).isEmpty() && !hasTombstones(latest))) {
        return delete(List.of());
      }
      return delete(unused(listed, table.restartLog(latest)));
    } catch (IOException e) {
      throw folder.failure("remove the old versions of", e);
    }
  }

  /** Data files come first, and then the log oldest first, which {@link TableLog} relies on. */
  private List<String> unused(List<String> keys, TableSnapshot snapshot) {
    long version = snapshot.version();
    Set<String> used =
        new HashSet<>(
            List.of(
                folder.entry(version),
                folder.checkpoint(version),
                folder.compacted(version),
                folder.lastCheckpoint()));
    snapshot.files().forEach(file -> used.add(folder.key(file.key())));
    return keys.stream()
        .filter(key -> !used.contains(key))
        .filter(key -> isInLog(key) || key.matches("(?s).*\\.(parquet|tmp|crc)"))
        .sorted(Comparator.comparing(this::isInLog).thenComparing(Comparator.naturalOrder()))
        .toList();
  }

  private boolean isInLog(String key) {
    return key.startsWith(folder.log() + "/");
  }

  /** Other programs put a removed file's statistics in its tombstone. */
  private boolean hasTombstones(TableSnapshot snapshot) throws IOException {
    String checkpoint = folder.checkpoint(snapshot.version());
    return LogEntry.read(folder, snapshot.version())
            .filter(entry -> !entry.removed().isEmpty())
            .isPresent()
        || (folder.store().stat(checkpoint).isPresent()
            && !Checkpoint.read(table.cache().copyOf(folder.store(), checkpoint), "remove"::equals)
                .isEmpty());
  }

  private int delete(List<String> keys) throws IOException {
    for (String key : keys) {
      folder.store().delete(key);
    }
    // A partition's folder has its value in its name.
    folder.deleteEmptyFolders();
    return keys.size();
  }
}

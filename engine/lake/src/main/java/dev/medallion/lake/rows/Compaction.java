package dev.medallion.lake.rows;

import dev.medallion.lake.CommitConflict;
import dev.medallion.lake.DataFile;
import dev.medallion.lake.DeltaTable;
import dev.medallion.lake.Edit;
import dev.medallion.lake.NewFile;
import dev.medallion.lake.TableSnapshot;
import dev.medallion.runtime.internal.Retry;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Merges a table's small files. It changes no row, so it is safe beside readers and writers. */
public final class Compaction {
  private static final long SMALL_BYTES = DataFileWriter.FILE_BYTES / 2;
  private static final int FAN_IN = 8;
  private static final int LOWEST_TIER_ROWS = 4096;
  static final int ATTEMPTS = 20;

  /** Further partitions wait for the next commit, so that new rows are not held up for long. */
  private static final long STEP_BYTES = 4 * DataFileWriter.FILE_BYTES;

  /** How many files were merged into how many. */
  public record Merged(int from, int into) {
    static final Merged NOTHING = new Merged(0, 0);
  }

  private Compaction() {}

  /**
   * Merges a partition's files of like size once there are eight. A row is thus rewritten about
   * once for each eightfold growth of its partition.
   */
  public static Merged ifDue(DeltaTable table, TableSnapshot snapshot) {
    List<DataFile> due = new ArrayList<>();
    long bytes = 0;
    for (List<DataFile> partition : byPartition(small(snapshot))) {
      if (partition.size() >= FAN_IN && bytes < STEP_BYTES) {
        List<DataFile> tier = lowestFullTier(partition);
        due.addAll(tier);
        bytes += tier.stream().mapToLong(DataFile::size).sum();
      }
    }
    return due.isEmpty() ? Merged.NOTHING : merge(table, snapshot, due).orElse(Merged.NOTHING);
  }

  /** Merges all small files of each partition. Empty when a writer kept replacing them first. */
  public static Optional<Merged> all(DeltaTable table) {
    return Retry.atOnce(ATTEMPTS).until(Optional::isPresent, () -> mergeSmall(table));
  }

  private static Optional<Merged> mergeSmall(DeltaTable table) {
    TableSnapshot snapshot = table.snapshot().orElse(null);
    if (snapshot == null) {
      return Optional.of(Merged.NOTHING);
    }
    List<DataFile> files =
        byPartition(small(snapshot)).stream()
            .filter(partition -> partition.size() > 1)
            .flatMap(List::stream)
            .toList();
    return files.isEmpty() ? Optional.of(Merged.NOTHING) : merge(table, snapshot, files);
  }

  private static Collection<List<DataFile>> byPartition(Stream<DataFile> files) {
    return files
        .collect(
            Collectors.groupingBy(DataFile::partition, LinkedHashMap::new, Collectors.toList()))
        .values();
  }

  private static List<DataFile> lowestFullTier(List<DataFile> files) {
    return files.stream()
        .collect(Collectors.groupingBy(Compaction::tier, TreeMap::new, Collectors.toList()))
        .values()
        .stream()
        .filter(tier -> tier.size() >= FAN_IN)
        .findFirst()
        .orElse(List.of());
  }

  private static Stream<DataFile> small(TableSnapshot snapshot) {
    return snapshot.files().stream().filter(file -> file.size() < SMALL_BYTES);
  }

  private static int tier(DataFile file) {
    int tier = 0;
    for (long bound = LOWEST_TIER_ROWS; file.rows() >= bound; bound *= FAN_IN) {
      tier++;
    }
    // A file of few but large rows gets a tier of its own. Otherwise it would be rewritten whenever
    // seven tiny files had joined it.
    return file.size() >= SMALL_BYTES / FAN_IN ? Integer.MAX_VALUE : Math.min(tier, 2);
  }

  /** Writes these files anew. Empty when another writer came first. */
  static Optional<Merged> merge(DeltaTable table, TableSnapshot snapshot, List<DataFile> files) {
    try (Workspace workspace = new Workspace(table)) {
      List<NewFile> merged = rewrite(table, files, workspace, snapshot);
      TableSnapshot now = table.snapshot().orElse(null);
      if (now == null
          || !now.schema().equals(snapshot.schema())
          || !new HashSet<>(now.files()).containsAll(files)) {
        return Optional.empty();
      }
      table.commit(now, Edit.compaction(now, merged, files));
      return Optional.of(new Merged(files.size(), merged.size()));
    } catch (CommitConflict lost) {
      return Optional.empty();
    }
  }

  private static List<NewFile> rewrite(
      DeltaTable table, List<DataFile> files, Workspace workspace, TableSnapshot snapshot) {
    DataFileWriter writer = workspace.writer(snapshot.schema());
    List<NewFile> merged = new ArrayList<>();
    try {
      for (List<DataFile> partition : byPartition(files.stream())) {
        for (DataFile file : partition) {
          writer.copy(TableRows.localFile(table, snapshot, file));
        }
        writer.finish().forEach(file -> merged.add(file.in(partition.get(0).partition())));
      }
      return merged;
    } catch (IOException e) {
      throw workspace.failure(e);
    }
  }
}

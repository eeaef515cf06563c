package dev.medallion.lake.rows;

import dev.medallion.lake.DataFile;
import dev.medallion.lake.DeltaTable;
import dev.medallion.lake.TableSnapshot;
import dev.medallion.schemas.MedallionException;
import java.util.ArrayList;
import java.util.List;

/**
 * Writes anew what Medallion 0.1.0 wrote: data files in which Spark passes over rows, and
 * checkpoints that lack tombstones. Like a compaction it changes no row, and may be killed at any
 * point. The log says what is left to do, so on a sound table it opens no data file.
 */
public final class Repair {
  /** Each commit takes about this much, which bounds the scratch space and what a crash undoes. */
  private static final long STEP_BYTES = 4 * DataFileWriter.FILE_BYTES;

  private Repair() {}

  /** Returns how many data files it has rewritten. */
  public static int ifNeeded(DeltaTable table) {
    int rewritten = 0;
    for (int lost = 0; lost < Compaction.ATTEMPTS; ) {
      TableSnapshot snapshot = table.snapshot().orElse(null);
      if (snapshot == null || !snapshot.isMedallions()) {
        return rewritten;
      }
      List<DataFile> step = firstStep(table.outdatedFiles());
      if (step.isEmpty()) {
        if (table.ensureTombstones()) {
          return rewritten;
        }
        lost++;
      } else if (snapshot.files().containsAll(step) && rewrite(table, snapshot, step)) {
        rewritten += step.size();
        lost = 0;
      } else {
        lost++;
      }
    }
    throw new MedallionException(
        "Could not repair the old files of %s, since another writer kept changing it. Stop that writer and try again."
            .formatted(table.name()));
  }

  /** False when another writer came first. */
  private static boolean rewrite(DeltaTable table, TableSnapshot snapshot, List<DataFile> files) {
    try {
      return Compaction.merge(table, snapshot, files).isPresent();
    } catch (RuntimeException e) {
      // Another process may have rewritten them, and deleted them while they were being read.
      if (table.snapshot().filter(now -> now.files().containsAll(files)).isEmpty()) {
        return false;
      }
      // Parquet's own exceptions for a damaged file are unchecked.
      String failure =
          e instanceof MedallionException
              ? e.getMessage()
              : "Could not read %s: %s.".formatted(table.name(), MedallionException.clauseOf(e));
      throw new MedallionException(
          failure
              + " The table's files from an earlier release must be rewritten once. If one is damaged or gone,"
              + " delete the table's folder, and the next run rebuilds it from its topic.",
          e);
    }
  }

  private static List<DataFile> firstStep(List<DataFile> files) {
    List<DataFile> step = new ArrayList<>();
    for (long bytes = 0; bytes < STEP_BYTES && step.size() < files.size(); ) {
      DataFile next = files.get(step.size());
      step.add(next);
      bytes += next.size();
    }
    return step;
  }
}

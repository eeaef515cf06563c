package dev.medallion.export;

import dev.medallion.lake.rows.FileRowCursor;
import dev.medallion.runtime.internal.MemoryBudget;
import dev.medallion.schemas.MedallionException;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The deletes and writes that bring a database table to a new version, as Parquet files of whole
 * rows.
 *
 * @param whole whether all its rows are deleted first
 * @param gone rows whose keys are deleted
 * @param put rows that are then written, each in place of the one with its key if that is unique
 */
record ChangeSet(TargetLayout layout, boolean whole, List<Path> gone, List<Path> put) {
  private static final int BATCH_ROWS = 2048;
  private static final long BATCH_BYTES = 32 << 20;

  @FunctionalInterface
  interface BatchAction {
    void accept(List<@Nullable Object[]> rows) throws SQLException;
  }

  @FunctionalInterface
  interface RowAction {
    void accept(@Nullable Object[] row) throws SQLException, IOException;
  }

  boolean upserts() {
    return !whole && layout.hasUniqueKey();
  }

  /** Gives rows in the layout's columns, always in the same order. */
  void forEach(List<Path> files, RowAction action) throws SQLException {
    for (Path file : files) {
      try (FileRowCursor rows = new FileRowCursor(file, layout.source())) {
        for (@Nullable Object[] row = rows.next(); row != null; row = rows.next()) {
          action.accept(layout.complete(row));
        }
      } catch (IOException e) {
        throw new MedallionException(
            "Could not pass on the rows of %s: %s.".formatted(file, MedallionException.causeOf(e)),
            e);
      }
    }
  }

  /** Gives the same rows in lists, which are shorter the larger the rows are. */
  void forEachBatch(List<Path> files, MemoryBudget memory, BatchAction action) throws SQLException {
    MemoryBudget.Allowance allowance = memory.allow(BATCH_BYTES);
    List<@Nullable Object[]> batch = new ArrayList<>();
    try {
      forEach(
          files,
          row -> {
            batch.add(row);
            allowance.add(bytesOf(row));
            if (batch.size() == BATCH_ROWS || allowance.isFull()) {
              action.accept(batch);
              batch.clear();
              allowance.clear();
            }
          });
      if (!batch.isEmpty()) {
        action.accept(batch);
      }
    } finally {
      allowance.clear();
    }
  }

  /** A value is held as an object, and again by the driver as text and as encoded bytes. */
  private static long bytesOf(@Nullable Object[] row) {
    long bytes = 0;
    for (Object value : row) {
      int length =
          value instanceof String text
              ? text.length()
              : value instanceof byte[] raw ? raw.length : 0;
      bytes += 128 + 5L * length;
    }
    return bytes;
  }
}

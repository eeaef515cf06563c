package dev.medallion.sink.export;

import dev.medallion.lake.rows.FileRowCursor;
import dev.medallion.schemas.MedallionException;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a database must do to hold a version, as Parquet files of whole rows.
 *
 * @param whole whether all its rows go first
 * @param gone rows whose keys are deleted
 * @param put rows that are then written, each in place of the one with its key if that is unique
 */
record Changes(Layout layout, boolean whole, List<Path> gone, List<Path> put) {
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
}

package dev.medallion.lake.rows;

import dev.medallion.lake.DataFile;
import dev.medallion.lake.DeltaTable;
import dev.medallion.lake.TableSnapshot;
import dev.medallion.schemas.MedallionException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Reads a table's rows as objects. For small tables: a query is far quicker on a large one. */
public final class TableRows {
  private TableRows() {}

  public static List<@Nullable Object[]> of(DeltaTable table, TableSnapshot snapshot) {
    List<@Nullable Object[]> rows = new ArrayList<>();
    forEach(table, snapshot, rows::add);
    return rows;
  }

  /** Holds a few rows at a time. */
  public static void forEach(
      DeltaTable table, TableSnapshot snapshot, Consumer<@Nullable Object[]> action) {
    for (DataFile file : snapshot.files()) {
      try (FileRowCursor rows = new FileRowCursor(table.localCopy(file), snapshot.schema())) {
        for (@Nullable Object[] row = rows.next(); row != null; row = rows.next()) {
          action.accept(row);
        }
      } catch (IOException e) {
        throw new MedallionException(
            "Could not read %s: %s.".formatted(table.name(), MedallionException.causeOf(e)), e);
      }
    }
  }
}

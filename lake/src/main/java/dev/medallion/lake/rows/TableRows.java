package dev.medallion.lake.rows;

import dev.medallion.lake.DataFile;
import dev.medallion.lake.DeltaTable;
import dev.medallion.lake.TableSnapshot;
import dev.medallion.schemas.MedallionException;
import java.io.IOException;
import java.time.ZoneOffset;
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

  /** Holds one row group at a time. */
  public static void forEach(
      DeltaTable table, TableSnapshot snapshot, Consumer<@Nullable Object[]> action) {
    for (DataFile file : snapshot.files()) {
      try (RowReader reader = new RowReader(table.localCopy(file), ZoneOffset.UTC)) {
        for (int group = 0; group < reader.groups(); group++) {
          Batch batch = reader.read(group, snapshot.schema());
          for (int row = 0; row < batch.size; row++) {
            @Nullable Object[] values = new Object[batch.columns.length];
            for (int i = 0; i < values.length; i++) {
              values[i] = batch.columns[i].get(row);
            }
            action.accept(values);
          }
        }
      } catch (IOException e) {
        throw new MedallionException(
            "Could not read %s: %s.".formatted(table.name(), MedallionException.causeOf(e)), e);
      }
    }
  }
}

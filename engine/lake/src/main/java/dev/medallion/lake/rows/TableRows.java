package dev.medallion.lake.rows;

import dev.medallion.lake.DataFile;
import dev.medallion.lake.DeltaTable;
import dev.medallion.lake.NewFile;
import dev.medallion.lake.PartitionValues;
import dev.medallion.lake.TableSnapshot;
import dev.medallion.schemas.MedallionException;
import dev.medallion.schemas.RowSchema;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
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

  /**
   * A local Parquet file with all values of one of a version's files. Where another program has
   * left the partition columns out, as Spark's {@code OPTIMIZE} does, it is a cached copy that has
   * them.
   */
  public static Path localFile(DeltaTable table, TableSnapshot snapshot, DataFile file) {
    return file.mayLackPartitionColumns()
        ? table.standIn(file, () -> withPartitionColumns(table, snapshot, file))
        : table.localCopy(file);
  }

  /** Holds a few rows at a time. */
  public static void forEach(
      DeltaTable table, TableSnapshot snapshot, Consumer<@Nullable Object[]> action) {
    for (DataFile file : snapshot.files()) {
      try (FileRowCursor rows =
          new FileRowCursor(localFile(table, snapshot, file), snapshot.schema())) {
        for (@Nullable Object[] row = rows.next(); row != null; row = rows.next()) {
          action.accept(row);
        }
      } catch (IOException e) {
        throw new MedallionException(
            "Could not read %s: %s.".formatted(table.name(), MedallionException.causeOf(e)), e);
      }
    }
  }

  private static Path withPartitionColumns(
      DeltaTable table, TableSnapshot snapshot, DataFile file) {
    RowSchema schema = snapshot.schema();
    @Nullable Object[] values = PartitionValues.parse(file.partition(), snapshot.partitionSchema());
    Workspace workspace = new Workspace(table);
    try (workspace) {
      DataFileWriter writer = workspace.writer(schema, Long.MAX_VALUE);
      DataFileReader.forEachSlice(
          table.localCopy(file),
          schema,
          rows -> {
            for (int i = 0; i < values.length; i++) {
              ColumnVector column =
                  rows.columns[schema.indexOf(snapshot.partitionColumns().get(i))];
              column.truncate(0);
              while (column.size < rows.size) {
                column.add(values[i]);
              }
            }
            writer.write(rows);
          });
      List<NewFile> written = writer.finish();
      return written.isEmpty()
          ? Files.copy(table.localCopy(file), table.scratchFile())
          : Files.move(written.get(0).path(), table.scratchFile());
    } catch (IOException e) {
      throw workspace.failure(e);
    }
  }
}

package dev.medallion.lake.status;

import dev.medallion.lake.DeltaTable;
import dev.medallion.lake.Lake;
import dev.medallion.lake.rows.TableRows;
import dev.medallion.pipeline.TableName;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.RowSchema;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A row of a meta table, in which null reads as the empty string or zero. */
record MetaRow(RowSchema schema, @Nullable Object[] values) {
  static void forEach(Lake lake, TableName name, Consumer<MetaRow> action) {
    DeltaTable table = lake.table(name);
    table
        .snapshot()
        .ifPresent(
            snapshot ->
                TableRows.forEach(
                    table, snapshot, row -> action.accept(new MetaRow(snapshot.schema(), row))));
  }

  /** Its table_name, in the form in which names are compared. */
  String tableKey() {
    return Column.fold(text("table_name"));
  }

  String text(String column) {
    return Objects.toString(values[schema.indexOf(column)], "");
  }

  long number(String column) {
    return values[schema.indexOf(column)] instanceof Long number ? number : 0;
  }
}

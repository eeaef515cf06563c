package dev.medallion.lake.status;

import dev.medallion.lake.DataFile;
import dev.medallion.lake.DeltaTable;
import dev.medallion.lake.Lake;
import dev.medallion.lake.TableSnapshot;
import dev.medallion.lake.parquet.ParquetFiles;
import dev.medallion.pipeline.TableName;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.MedallionException;
import java.io.IOException;
import java.util.List;
import java.util.function.Consumer;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.convert.GroupRecordConverter;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.io.ColumnIOFactory;
import org.apache.parquet.io.RecordReader;
import org.apache.parquet.schema.MessageType;

/** A row of a meta table, in which null reads as the empty string or zero. */
record MetaRow(Group values) {
  static void forEach(Lake lake, TableName name, Consumer<MetaRow> action) {
    DeltaTable table = lake.table(name);
    for (DataFile file : table.snapshot().map(TableSnapshot::files).orElse(List.of())) {
      try (ParquetFileReader reader = ParquetFiles.open(table.localCopy(file))) {
        MessageType schema = reader.getFileMetaData().getSchema();
        for (PageReadStore pages = reader.readNextRowGroup();
            pages != null;
            pages = reader.readNextRowGroup()) {
          RecordReader<Group> rows =
              new ColumnIOFactory()
                  .getColumnIO(schema)
                  .getRecordReader(pages, new GroupRecordConverter(schema));
          for (long left = pages.getRowCount(); left > 0; left--) {
            action.accept(new MetaRow(rows.read()));
          }
        }
      } catch (IOException e) {
        throw new MedallionException(
            "Could not read " + name + ": " + MedallionException.causeOf(e), e);
      }
    }
  }

  /** Its table_name, in the form in which names are compared. */
  String tableKey() {
    return Column.fold(text("table_name"));
  }

  String text(String column) {
    return values.getFieldRepetitionCount(column) == 0 ? "" : values.getString(column, 0);
  }

  long number(String column) {
    return values.getFieldRepetitionCount(column) == 0 ? 0 : values.getLong(column, 0);
  }
}

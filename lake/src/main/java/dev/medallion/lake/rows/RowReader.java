package dev.medallion.lake.rows;

import dev.medallion.lake.parquet.ParquetFiles;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.RowSchema;
import java.io.IOException;
import java.nio.file.Path;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.ParquetFileWriter;
import org.apache.parquet.hadoop.metadata.BlockMetaData;
import org.apache.parquet.io.SeekableInputStream;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.Type;

/** Reads one data file, a row group at a time. */
final class RowReader implements AutoCloseable {
  /** A key in the footer of the files whose statistics are known to be safe to pass on. */
  static final String OURS = "medallion.file";

  private final Path path;
  private final ZoneId zone;
  private final ParquetFileReader file;
  private final MessageType message;
  private final Map<String, Type> fields = new HashMap<>();

  RowReader(Path path, ZoneId zone) throws IOException {
    this.path = path;
    this.zone = zone;
    this.file = ParquetFiles.open(path);
    this.message = file.getFileMetaData().getSchema();
    message.getFields().forEach(field -> fields.put(Column.fold(field.getName()), field));
  }

  int groups() {
    return file.getRowGroups().size();
  }

  BlockMetaData group(int index) {
    return file.getRowGroups().get(index);
  }

  boolean isOurs(MessageType columns) {
    return message.equals(columns)
        && file.getFileMetaData().getKeyValueMetaData().containsKey(OURS);
  }

  /** Whether each column that it shares with the schema has the schema's type. */
  boolean fits(RowSchema schema) {
    return schema.columns().stream()
        .allMatch(
            column -> {
              Type field = fields.get(Column.fold(column.name()));
              return field == null || Storage.typeOf(field.asPrimitiveType()).equals(column.type());
            });
  }

  /** Reads only the schema's columns, and casts them to its types. */
  Batch read(int group, RowSchema schema) throws IOException {
    int rows = Math.toIntExact(group(group).getRowCount());
    List<Type> wanted =
        schema.names().stream()
            .map(name -> fields.get(Column.fold(name)))
            .filter(Objects::nonNull)
            .toList();
    List<Column> columns = new ArrayList<>();
    List<Cells> values = new ArrayList<>();
    if (!wanted.isEmpty() && rows > 0) {
      MessageType projection = new MessageType(message.getName(), wanted);
      file.setRequestedSchema(projection);
      try (PageReadStore pages = file.readRowGroup(group)) {
        for (ColumnDescriptor column : projection.getColumns()) {
          Cells cells = ChunkReader.read(pages.getPageReader(column), column, rows);
          columns.add(new Column(column.getPrimitiveType().getName(), cells.type));
          values.add(cells);
        }
      }
    }
    return new Batch(RowSchema.of(columns), values.toArray(Cells[]::new), rows).as(schema, zone);
  }

  void copy(int group, ParquetFileWriter out) throws IOException {
    try (SeekableInputStream bytes = ParquetFiles.stream(path)) {
      out.appendRowGroup(bytes, group(group), false);
    }
  }

  @Override
  public void close() throws IOException {
    file.close();
  }
}

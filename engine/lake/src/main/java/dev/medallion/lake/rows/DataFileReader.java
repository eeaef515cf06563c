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
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.parquet.column.Encoding;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.ParquetFileWriter;
import org.apache.parquet.hadoop.metadata.BlockMetaData;
import org.apache.parquet.hadoop.metadata.ColumnChunkMetaData;
import org.apache.parquet.hadoop.metadata.ParquetMetadata;
import org.apache.parquet.io.SeekableInputStream;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Type;

/** Reads one data file, a row group at a time. */
final class DataFileReader implements AutoCloseable {
  /** The key in the footer of our files that gives their format. */
  static final String FORMAT_KEY = "medallion.file";

  /** A little more than our own row groups hold, so that each of those is read as one slice. */
  private static final long LARGEST_SLICE = ColumnarBatch.FULL_BYTES * 5 / 4;

  private final ZoneId zone;
  private final ParquetMetadata footer;
  private final MessageType message;
  private final Map<String, Type> fields = new HashMap<>();
  private final SeekableInputStream bytes;

  DataFileReader(Path path, ZoneId zone) throws IOException {
    this.zone = zone;
    try (ParquetFileReader file = ParquetFiles.open(path)) {
      this.footer = file.getFooter();
    }
    this.message = footer.getFileMetaData().getSchema();
    message.getFields().forEach(field -> fields.put(Column.fold(field.getName()), field));
    this.bytes = ParquetFiles.stream(path);
  }

  int groups() {
    return footer.getBlocks().size();
  }

  BlockMetaData group(int index) {
    return footer.getBlocks().get(index);
  }

  /** Whether its row groups, with their statistics, are fit to be copied into a new file. */
  boolean isOurs(MessageType columns) {
    return message.equals(columns)
        && ParquetFiles.FORMAT.equals(
            footer.getFileMetaData().getKeyValueMetaData().get(FORMAT_KEY));
  }

  /** Whether each column that it shares with the schema has the schema's type. */
  boolean fits(RowSchema schema) {
    return schema.columns().stream()
        .allMatch(
            column -> {
              Type field = fields.get(Column.fold(column.name()));
              return field == null
                  || ParquetTypes.typeOf(field.asPrimitiveType()).equals(column.type());
            });
  }

  /** The most bytes that one slice of a group can have in this schema. */
  long largestSlice(int group, RowSchema schema) {
    long rows = group(group).getRowCount();
    double most = ColumnVector.ROW_BYTES * rows * schema.size();
    for (ColumnChunkMetaData chunk : group(group).getColumns()) {
      boolean mayRepeatText =
          chunk.getPrimitiveType().getPrimitiveTypeName() == PrimitiveTypeName.BINARY
              && chunk.getEncodings().stream().anyMatch(Encoding::usesDictionary);
      most += (double) chunk.getTotalUncompressedSize() * (mayRepeatText ? rows : 1);
    }
    return (long) Math.min(most, (double) LARGEST_SLICE);
  }

  /** Reads only the schema's columns, and casts them to its types. */
  Slices read(int group, RowSchema schema) {
    return read(group, schema, LARGEST_SLICE);
  }

  Slices read(int group, RowSchema schema, long largestSlice) {
    Set<String> wanted = schema.names().stream().map(Column::fold).collect(Collectors.toSet());
    List<ChunkReader> chunks = new ArrayList<>();
    for (ColumnChunkMetaData chunk : group(group).getColumns()) {
      String[] path = chunk.getPath().toArray();
      if (wanted.contains(Column.fold(path[0]))) {
        chunks.add(new ChunkReader(bytes, chunk, message.getColumnDescription(path)));
      }
    }
    return new Slices(chunks, group(group).getRowCount(), schema, zone, largestSlice);
  }

  void copy(int group, ParquetFileWriter out) throws IOException {
    out.appendRowGroup(bytes, group(group), false);
  }

  @Override
  public void close() throws IOException {
    bytes.close();
  }
}

package dev.medallion.lake.rows;

import static java.util.Objects.requireNonNull;

import com.dynatrace.hash4j.hashing.HashStream128;
import com.dynatrace.hash4j.hashing.HashValue128;
import com.dynatrace.hash4j.hashing.Hashing;
import dev.medallion.lake.parquet.ParquetFiles;
import dev.medallion.lake.parquet.StoredType;
import dev.medallion.runtime.internal.MemoryBudget;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.RowSchema;
import java.io.IOException;
import java.nio.file.Path;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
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
import org.jspecify.annotations.Nullable;

/** Reads one data file, a row group at a time. */
final class DataFileReader implements AutoCloseable {
  /** The key in the footer of our files that gives their format. */
  static final String FORMAT_KEY = "medallion.file";

  /** A little more than our own row groups hold, so that each of those is read as one slice. */
  private static final long LARGEST_SLICE = ColumnarBatch.FULL_BYTES * 5 / 4;

  static final long SMALL_SLICE = 1 << 20;

  @FunctionalInterface
  interface SliceAction {
    void accept(ColumnarBatch rows) throws IOException;
  }

  private final Path path;
  private final ZoneId zone;
  private final ParquetMetadata footer;
  private final MessageType message;
  private final Map<String, Type> fields = new HashMap<>();
  private final SeekableInputStream bytes;

  /** Opened once a nested column is read. */
  private @Nullable ParquetFileReader nestedFile;

  DataFileReader(Path path, ZoneId zone) throws IOException {
    this.path = path;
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

  /**
   * Whether each column that it shares with the schema has the schema's type, but for missing
   * fields.
   */
  boolean fits(RowSchema schema) {
    return schema.columns().stream()
        .allMatch(
            column -> {
              Type field = fields.get(Column.fold(column.name()));
              return field == null
                  || StoredType.fits(ParquetTypes.typeOf(field), StoredType.of(column.type()));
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
      if (chunk.getPath().size() > 1) {
        // In memory each value of a leaf takes up to this much, though a run of them takes nothing
        // here.
        most += (double) ColumnVector.ROW_BYTES * chunk.getValueCount();
      }
      most +=
          (double) chunk.getTotalUncompressedSize() * (mayRepeatText ? chunk.getValueCount() : 1);
    }
    return (long) Math.min(most, (double) LARGEST_SLICE);
  }

  /** Reads only the schema's columns, and casts them to its types. */
  Slices read(int group, RowSchema schema) throws IOException {
    return read(group, schema, LARGEST_SLICE);
  }

  /** Gives a group's rows in slices so small that they need no {@link WorkingMemory}. */
  void forEachSlice(int group, RowSchema schema, SliceAction action) throws IOException {
    MemoryBudget.Allowance memory = MemoryBudget.PROCESS.allow(Long.MAX_VALUE);
    try {
      for (Slices slices = read(group, schema, SMALL_SLICE); slices.hasNext(); ) {
        ColumnarBatch rows = slices.next();
        memory.set(rows.footprint() + slices.footprint());
        action.accept(rows);
      }
    } finally {
      memory.clear();
    }
  }

  /** The same for all the groups of a file. */
  static void forEachSlice(Path path, RowSchema schema, SliceAction action) throws IOException {
    try (DataFileReader file = new DataFileReader(path, ZoneOffset.UTC)) {
      for (int group = 0; group < file.groups(); group++) {
        file.forEachSlice(group, schema, action);
      }
    }
  }

  /** Equal for row groups of which one is a copy of the other. */
  HashValue128 digest(int group) throws IOException {
    HashStream128 hash = Hashing.xxh3_128().hashStream().putString(message.toString());
    byte[] block = new byte[1 << 16];
    for (ColumnChunkMetaData chunk : group(group).getColumns()) {
      bytes.seek(chunk.getStartingPos());
      for (long left = chunk.getTotalSize(); left > 0; left -= block.length) {
        int length = (int) Math.min(left, block.length);
        bytes.readFully(block, 0, length);
        hash.putBytes(block, 0, length);
      }
    }
    return hash.get();
  }

  Slices read(int group, RowSchema schema, long largestSlice) throws IOException {
    Map<String, ColumnType> wanted = new HashMap<>();
    schema.columns().forEach(column -> wanted.put(Column.fold(column.name()), column.type()));
    List<ColumnPages> chunks = new ArrayList<>();
    Map<String, Long> nestedBytes = new LinkedHashMap<>();
    for (ColumnChunkMetaData chunk : group(group).getColumns()) {
      String[] steps = chunk.getPath().toArray();
      String name = Column.fold(steps[0]);
      if (wanted.containsKey(name) && steps.length > 1) {
        nestedBytes.merge(name, chunk.getTotalSize(), Long::sum);
      } else if (wanted.containsKey(name)) {
        chunks.add(new ChunkReader(bytes, chunk, message.getColumnDescription(steps)));
      }
    }
    for (Map.Entry<String, Long> nested : nestedBytes.entrySet()) {
      Type field = requireNonNull(fields.get(nested.getKey()));
      ColumnType type = requireNonNull(wanted.get(nested.getKey()));
      chunks.add(
          new NestedReader(
              leaves(group, field, nested.getValue()),
              type.isNested() ? type : ParquetTypes.typeOf(field),
              zone,
              largestSlice / nestedBytes.size()));
    }
    return new Slices(chunks, group(group).getRowCount(), schema, zone, largestSlice);
  }

  void copy(int group, ParquetFileWriter out) throws IOException {
    out.appendRowGroup(bytes, group(group), false);
  }

  @Override
  public void close() throws IOException {
    try (bytes) {
      if (nestedFile != null) {
        nestedFile.close();
      }
    }
  }

  /** Loads the compressed pages of one nested column. */
  private NestedReader.Stored leaves(int group, Type field, long size) throws IOException {
    nestedFile = nestedFile == null ? ParquetFiles.open(path) : nestedFile;
    MessageType column = new MessageType(message.getName(), field);
    nestedFile.setRequestedSchema(column);
    return new NestedReader.Stored(column, nestedFile.readRowGroup(group), size);
  }
}

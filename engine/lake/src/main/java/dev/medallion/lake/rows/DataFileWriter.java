package dev.medallion.lake.rows;

import static java.util.Objects.requireNonNullElseGet;

import dev.medallion.lake.NewFile;
import dev.medallion.lake.parquet.ParquetFiles;
import dev.medallion.runtime.internal.MemoryBudget;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.RowSchema;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Supplier;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.hadoop.ParquetFileWriter;
import org.apache.parquet.hadoop.metadata.BlockMetaData;
import org.apache.parquet.io.LocalOutputFile;
import org.apache.parquet.schema.MessageType;
import org.jspecify.annotations.Nullable;

/** Writes rows of one schema to local files, starting another when one is large enough. */
final class DataFileWriter {
  /** Small for Delta, because changing one row rewrites its file. */
  static final long FILE_BYTES = 32 << 20;

  private static final double WORTH_A_GROUP = 0.25;

  private final Supplier<Path> paths;
  private final long fileBytes;
  private final MessageType message;
  private final WorkingMemory working = new WorkingMemory();
  private final MemoryBudget.Allowance memory = MemoryBudget.PROCESS.allow(Long.MAX_VALUE);
  private final List<NewFile> written = new ArrayList<>();

  /** Rows that wait for more, to make a row group of a good size. */
  private ColumnarBatch buffer;

  private EachColumn encoding = EachColumn.IN_TURN;
  private long bytesSinceCheck;
  private @Nullable ParquetFileWriter out;
  private Path path = Path.of("");

  DataFileWriter(RowSchema schema, Supplier<Path> paths, long fileBytes) {
    this.paths = paths;
    this.fileBytes = fileBytes;
    this.message = ParquetTypes.message(schema);
    this.buffer = new ColumnarBatch(schema);
  }

  /** The batch may be reused afterwards. */
  void write(ColumnarBatch rows) throws IOException {
    if (rows.fullness() >= WORTH_A_GROUP) {
      encode(rows);
      return;
    }
    buffer.addRange(rows, 0, rows.size);
    flushIfFull();
  }

  /** Writes one row from its {@link RowBytes}. */
  void write(ByteBuffer row) throws IOException {
    RowBytes.append(row, buffer);
    bytesSinceCheck += row.remaining() + ColumnVector.ROW_BYTES * buffer.columns.length;
    if (bytesSinceCheck >= ColumnarBatch.CHECK_BYTES) {
      bytesSinceCheck = 0;
      flushIfFull();
    }
  }

  /** Copies all rows of a file. */
  void copy(Path file) throws IOException {
    try (DataFileReader source = new DataFileReader(file, ZoneOffset.UTC)) {
      for (int group = 0; group < source.groups(); group++) {
        copy(source, group);
      }
    }
  }

  /**
   * Copies a whole row group. One that is large and has exactly our columns is copied as bytes, and
   * any other is decoded and written again.
   */
  void copy(DataFileReader source, int group) throws IOException {
    BlockMetaData block = source.group(group);
    boolean large =
        block.getRowCount() >= ColumnarBatch.FULL_ROWS * WORTH_A_GROUP
            || block.getTotalByteSize() >= ColumnarBatch.FULL_BYTES * WORTH_A_GROUP;
    if (large && source.isOurs(message)) {
      source.copy(group, open());
      rollIfLarge();
    } else {
      rewriting(
          source,
          group,
          () -> {
            for (Slices rows = source.read(group, buffer.schema); rows.hasNext(); ) {
              write(rows.next());
            }
            return true;
          });
    }
  }

  /** Does work that reads a row group and writes it here, once there is memory for that. */
  boolean rewriting(DataFileReader source, int group, WorkingMemory.Work<Boolean> work)
      throws IOException {
    encoding = EachColumn.SIDE_BY_SIDE;
    try {
      // The decoded rows, their encoded pages, and those compressed with a sixth more room.
      long size = Math.max(source.largestSlice(group, buffer.schema), buffer.memory());
      return working.using(2 * size + size * 7 / 6, work);
    } finally {
      encoding = EachColumn.IN_TURN;
    }
  }

  /** The files written since the last call. */
  List<NewFile> finish() throws IOException {
    flushBuffer();
    closeFile();
    List<NewFile> files = List.copyOf(written);
    written.clear();
    return files;
  }

  /** Closes an unfinished file without a footer. The caller that supplied its path deletes it. */
  void abandon() throws IOException {
    memory.clear();
    ParquetFileWriter unfinished = out;
    out = null;
    if (unfinished != null) {
      unfinished.close();
    }
  }

  private void flushIfFull() throws IOException {
    memory.set(buffer.footprint());
    if (buffer.fullness() >= 1 || memory.isFull()) {
      flushBuffer();
    }
  }

  private void flushBuffer() throws IOException {
    if (buffer.size > 0) {
      encode(buffer);
      buffer = new ColumnarBatch(buffer.schema);
      memory.clear();
    }
  }

  private void encode(ColumnarBatch rows) throws IOException {
    // One encoded page, and all the pages compressed, for which Snappy wants a sixth more room.
    long largestPage = Arrays.stream(rows.columns).mapToLong(ColumnVector::memory).max().orElse(0);
    working.using(
        largestPage + rows.memory() * 7 / 6,
        () -> {
          writeGroup(rows, open());
          return true;
        });
    rollIfLarge();
  }

  private void writeGroup(ColumnarBatch rows, ParquetFileWriter file) throws IOException {
    List<ColumnVector> stored = storedColumns(rows);
    @Nullable EncodedChunk[] encoded = new EncodedChunk[stored.size()];
    Queue<ChunkWriter> spareWriters = new ConcurrentLinkedQueue<>();
    encoding.run(
        stored.size(),
        column -> {
          if (!stored.get(column).type.isNested()) {
            ChunkWriter chunks = requireNonNullElseGet(spareWriters.poll(), ChunkWriter::new);
            encoded[column] = chunks.encode(stored.get(column), descriptor(column));
            spareWriters.add(chunks);
          }
        });
    file.startBlock(rows.size);
    for (int column = 0; column < encoded.length; column++) {
      EncodedChunk chunk = encoded[column];
      if (chunk == null) {
        NestedWriter.write(stored.get(column), message.getType(column), file);
      } else {
        chunk.writeTo(file, descriptor(column));
      }
    }
    file.endBlock();
  }

  /** A file leaves out void columns. If that leaves none, it has one of nulls in their place. */
  private static List<ColumnVector> storedColumns(ColumnarBatch rows) {
    List<ColumnVector> stored =
        Arrays.stream(rows.columns).filter(each -> !each.type.equals(ColumnType.VOID)).toList();
    if (!stored.isEmpty()) {
      return stored;
    }
    ColumnVector nulls = new ColumnVector(ColumnType.BOOLEAN, rows.size);
    nulls.size = rows.size;
    return List.of(nulls);
  }

  private ColumnDescriptor descriptor(int column) {
    return message.getColumnDescription(new String[] {message.getFieldName(column)});
  }

  private ParquetFileWriter open() throws IOException {
    if (out == null) {
      path = paths.get();
      out =
          new ParquetFileWriter(
              new LocalOutputFile(path),
              message,
              ParquetFileWriter.Mode.CREATE,
              FILE_BYTES,
              0,
              64,
              Integer.MAX_VALUE,
              false);
      out.start();
    }
    return out;
  }

  private void rollIfLarge() throws IOException {
    if (open().getPos() >= fileBytes) {
      closeFile();
    }
  }

  private void closeFile() throws IOException {
    if (out != null) {
      // Without the first key Spark may take old dates for those of the Julian calendar.
      out.end(
          Map.of(
              "org.apache.spark.version", "4.0.0", DataFileReader.FORMAT_KEY, ParquetFiles.FORMAT));
      List<BlockMetaData> groups = out.getFooter().getBlocks();
      out = null;
      written.add(
          new NewFile(
              path,
              groups.stream().mapToLong(BlockMetaData::getRowCount).sum(),
              FileStatistics.of(groups, buffer.schema)));
    }
  }
}

package dev.medallion.lake.rows;

import dev.medallion.lake.NewFile;
import dev.medallion.lake.PartitionValues;
import dev.medallion.schemas.RowSchema;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * Turns local files into files that each hold one partition. However the rows are mixed, and
 * however little memory there is, a partition's rows end up together.
 */
final class Partitioner {
  private final Workspace workspace;
  private final RowSchema schema;

  /** {@code schema} is that of the files to write. */
  Partitioner(Workspace workspace, RowSchema schema) {
    this.workspace = workspace;
    this.schema = schema;
  }

  /** The columns in which a file has a value that would not survive as a partition value. */
  static Set<String> unfitColumns(Path file, RowSchema columns) throws IOException {
    Set<String> unfit = new HashSet<>();
    DataFileReader.forEachSlice(
        file,
        columns,
        rows -> {
          for (int i = 0; i < columns.size(); i++) {
            if (!allSurvive(rows.columns[i])) {
              unfit.add(columns.column(i).name());
            }
          }
        });
    return unfit;
  }

  /**
   * @param own new files. One that has a single partition is passed on, and any other is deleted
   * @param borrowed further files, which are only read
   */
  List<NewFile> split(RowSchema columns, List<NewFile> own, Iterable<Path> borrowed)
      throws IOException {
    List<NewFile> files = new ArrayList<>();
    DataFileWriter writer = workspace.writer(schema);
    if (columns.size() == 0) {
      for (Path file : borrowed) {
        writer.copy(file);
      }
      files.addAll(writer.finish());
      files.addAll(own);
      return files;
    }
    try (RowBuckets<ByteBuffer> partitions = new RowBuckets<>(workspace)) {
      for (Path file : borrowed) {
        deal(file, columns, partitions);
      }
      for (NewFile file : own) {
        Optional<ByteBuffer> only = onlyPartition(file.path(), columns);
        if (only.isPresent()) {
          files.add(file.in(texts(only.get(), columns)));
        } else {
          deal(file.path(), columns, partitions);
          Files.delete(file.path());
        }
      }
      for (ByteBuffer partition : partitions.keys()) {
        partitions.forEach(partition, writer::write);
        writer.finish().forEach(file -> files.add(file.in(texts(partition, columns))));
      }
    }
    return files;
  }

  private void deal(Path file, RowSchema columns, RowBuckets<ByteBuffer> partitions)
      throws IOException {
    RowBytes keyBytes = new RowBytes();
    RowBytes rowBytes = new RowBytes();
    DataFileReader.forEachSlice(
        file,
        schema,
        rows -> {
          ColumnarBatch keys = rows.as(columns, ZoneOffset.UTC);
          for (int row = 0; row < rows.size; row++) {
            partitions.add(RowBytes.copy(keyBytes.of(keys, row)), rowBytes.of(rows, row));
          }
        });
  }

  /** Empty when the file has rows of several. */
  private static Optional<ByteBuffer> onlyPartition(Path file, RowSchema columns)
      throws IOException {
    Set<ByteBuffer> found = new HashSet<>();
    RowBytes bytes = new RowBytes();
    DataFileReader.forEachSlice(
        file,
        columns,
        keys -> {
          for (int row = 0; row < keys.size && found.size() < 2; row++) {
            if (row == 0 || !keys.same(row, keys, 0)) {
              found.add(RowBytes.copy(bytes.of(keys, row)));
            }
          }
        });
    return found.size() == 1 ? found.stream().findAny() : Optional.empty();
  }

  private static Map<String, String> texts(ByteBuffer partition, RowSchema columns) {
    ColumnarBatch key = new ColumnarBatch(columns);
    RowBytes.append(partition, key);
    Map<String, String> texts = new HashMap<>();
    for (int i = 0; i < columns.size(); i++) {
      texts.put(
          columns.column(i).name(),
          PartitionValues.text(key.columns[i].get(0), columns.column(i).type()));
    }
    return texts;
  }

  private static boolean allSurvive(ColumnVector column) {
    for (int row = 0; row < column.size; row++) {
      Object value = row > 0 && column.same(row, column, row - 1) ? null : column.get(row);
      if (value != null && !PartitionValues.survives(value, column.type)) {
        return false;
      }
    }
    return true;
  }
}

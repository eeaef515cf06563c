package dev.medallion.lake.rows;

import dev.medallion.lake.DataFile;
import dev.medallion.lake.NewFile;
import dev.medallion.pipeline.TableName;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** How many partitions a table has, and how many bytes they have in all. */
record PartitionSizes(long partitions, long bytes) {
  /** More partitions than this are too many, if on average they are also tiny. */
  private static final int MANY = 1000;

  private static final long TINY_BYTES = 1 << 20;

  static PartitionSizes of(List<DataFile> stored, List<NewFile> added) {
    return new PartitionSizes(
        Stream.concat(
                stored.stream().map(DataFile::partition), added.stream().map(NewFile::partition))
            .distinct()
            .count(),
        stored.stream().mapToLong(DataFile::size).sum()
            + added.stream().mapToLong(PartitionSizes::size).sum());
  }

  boolean areTooMany() {
    return partitions > MANY && bytes / partitions < TINY_BYTES;
  }

  String warning(TableName table) {
    return String.format(
        Locale.ROOT,
        "%s has %,d partitions of %,d kB on average, which makes it slow to write and to read. Give partition_by a column with fewer values, such as a month, or remove the key.",
        table,
        partitions,
        (bytes / partitions + 999) / 1000);
  }

  /**
   * Where there are too many partitions, a tiny file keeps no statistics but its number of rows.
   * They would be most of the log, which is held in the heap.
   */
  NewFile forLog(NewFile file) {
    return areTooMany() && size(file) < TINY_BYTES
        ? new NewFile(file.path(), file.rows()).in(file.partition())
        : file;
  }

  private static long size(NewFile file) {
    return file.path().toFile().length();
  }
}

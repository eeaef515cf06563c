package dev.medallion.lake;

import java.time.Instant;
import java.util.Map;

/**
 * One Parquet file of a table. It has the table's types, but may lack later and void columns.
 *
 * @param key its path below the table's folder, unescaped
 * @param stats Delta's statistics, as JSON; empty when the writer gave none
 * @param partition Delta's text for the value of each partition column, which is empty for null
 */
public record DataFile(
    String key,
    long size,
    long rows,
    Instant modified,
    String stats,
    Map<String, String> partition) {
  public DataFile {
    partition = Map.copyOf(partition);
  }

  /** A file of a table with no partition columns. */
  public DataFile(String key, long size, long rows, Instant modified, String stats) {
    this(key, size, rows, modified, stats, Map.of());
  }

  /** Medallion's files hold their partition columns too. Other programs leave those to the log. */
  public boolean mayLackPartitionColumns() {
    return !partition.isEmpty() && TableFolder.intendedVersion(key).isEmpty();
  }
}

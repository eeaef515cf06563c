package dev.medallion.lake;

import java.nio.file.Path;
import java.util.Map;

/**
 * A Parquet file on the local disk that a commit will move into a table.
 *
 * @param partition as in {@link DataFile}
 */
public record NewFile(Path path, long rows, String stats, Map<String, String> partition) {
  /** A file that is in no partition. */
  public NewFile(Path path, long rows, String stats) {
    this(path, rows, stats, Map.of());
  }

  /** The same, with no statistics but its number of rows. */
  public NewFile(Path path, long rows) {
    this(path, rows, "{\"numRecords\":" + rows + "}");
  }

  public NewFile in(Map<String, String> partition) {
    return new NewFile(path, rows, stats, partition);
  }
}

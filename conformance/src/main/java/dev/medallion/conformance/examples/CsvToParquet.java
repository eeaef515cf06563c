package dev.medallion.conformance.examples;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;

/** Writes CSV lines as Parquet, through DuckDB. */
final class CsvToParquet {
  private CsvToParquet() {}

  /** {@code columns} is a select list over the lines, of which the first is the header. */
  static void write(Path file, List<String> lines, String columns)
      throws IOException, SQLException {
    Files.createDirectories(file.toAbsolutePath().getParent());
    Path csv = Files.createTempFile("example", ".csv");
    try (Connection duckdb = DriverManager.getConnection("jdbc:duckdb:");
        Statement statement = duckdb.createStatement()) {
      TextFiles.write(csv, lines);
      statement.execute("set autoinstall_known_extensions = false");
      statement.execute(
          "copy (select %s from read_csv(%s, header = true)) to %s (format parquet)"
              .formatted(columns, literal(csv), literal(file)));
    } finally {
      Files.delete(csv);
    }
  }

  private static String literal(Path path) {
    return "'" + path.toString().replace("'", "''") + "'";
  }
}

package dev.medallion.conformance.benchmark;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * DuckDB as the benchmark's judge. It reads both sides' Delta logs itself, with none of our code.
 */
final class Duck implements AutoCloseable {
  private static final ObjectMapper JSON = new ObjectMapper();

  private final Connection connection;

  Duck() throws SQLException {
    connection = DriverManager.getConnection("jdbc:duckdb:");
    execute("set autoinstall_known_extensions = false");
  }

  static String quote(Path path) {
    return "'" + path.toString().replace("'", "''") + "'";
  }

  static Path logEntry(Path table, long version) {
    return table.resolve("_delta_log").resolve(String.format(Locale.ROOT, "%020d.json", version));
  }

  /** The first version that a table does not have yet. */
  static long nextVersion(Path table) {
    long version = 0;
    while (Files.exists(logEntry(table, version))) {
      version++;
    }
    return version;
  }

  /** The data files of a version, or of the latest for a version that is too great. */
  static Set<Path> files(Path table, long version) throws IOException {
    Set<Path> live = new LinkedHashSet<>();
    for (long each = 0; each <= version && Files.exists(logEntry(table, each)); each++) {
      // A file that gets a deletion vector is removed and added in one entry, in either order.
      List<Path> added = new ArrayList<>();
      for (String line : Files.readAllLines(logEntry(table, each))) {
        JsonNode action = JSON.readTree(line);
        if (action.has("add")) {
          added.add(table.resolve(action.at("/add/path").asText()));
        } else if (action.has("remove")) {
          live.remove(table.resolve(action.at("/remove/path").asText()));
        }
      }
      live.addAll(added);
    }
    return live;
  }

  static String from(Set<Path> files) {
    return files.stream()
        .map(Duck::quote)
        .collect(Collectors.joining(", ", "read_parquet([", "])"));
  }

  static String latest(Path table) throws IOException {
    return from(files(table, Long.MAX_VALUE));
  }

  void execute(String sql) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      statement.execute(sql);
    }
  }

  long number(String sql) throws SQLException {
    try (Statement statement = connection.createStatement();
        ResultSet result = statement.executeQuery(sql)) {
      result.next();
      return result.getLong(1);
    }
  }

  /** {@code table} is anything that may follow "from". */
  List<List<@Nullable Object>> sortedRows(String table) throws SQLException {
    List<List<@Nullable Object>> rows = new ArrayList<>();
    try (Statement statement = connection.createStatement();
        ResultSet result = statement.executeQuery("from " + table + " order by all")) {
      while (result.next()) {
        List<@Nullable Object> row = new ArrayList<>();
        for (int i = 1; i <= result.getMetaData().getColumnCount(); i++) {
          row.add(result.getObject(i));
        }
        rows.add(row);
      }
    }
    return rows;
  }

  /** No ratio is worth anything unless both sides did the same. */
  void requireEqual(Path lake, Path other) throws IOException, SQLException {
    for (String table : List.of(Job.BRONZE, Job.SILVER)) {
      long rows = number("select count(*) from " + latest(lake.resolve(table)));
      long others = number("select count(*) from " + latest(other.resolve(table)));
      if (rows != others) {
        throw new IllegalStateException(table + " has " + rows + " rows against " + others);
      }
    }
    long different =
        number(
            """
            select count(*) from %s a full join %s b
              on a.passenger_count is not distinct from b.passenger_count and a.speed_bin = b.speed_bin
            where not coalesce(a.total_trips = b.total_trips
              and abs(a.avg_fare_amount - b.avg_fare_amount) <= 1e-6
              and abs(a.total_tip_amount - b.total_tip_amount) <= 1e-6 + 1e-9 * abs(b.total_tip_amount), false)"""
                .formatted(latest(lake.resolve(Job.GOLD)), latest(other.resolve(Job.GOLD))));
    if (different > 0) {
      throw new IllegalStateException(different + " rows of gold differ");
    }
  }

  @Override
  public void close() throws SQLException {
    connection.close();
  }
}

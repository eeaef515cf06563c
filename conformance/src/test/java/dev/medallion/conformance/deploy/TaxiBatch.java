package dev.medallion.conformance.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.conformance.Outcome;
import dev.medallion.conformance.Prerequisites;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** The taxi example's tables as DuckDB computes them from the files, to compare a lake with. */
final class TaxiBatch implements AutoCloseable {
  private final String python =
      Prerequisites.require(
          Optional.ofNullable(System.getenv("MEDALLION_DELTA_RS")),
          "MEDALLION_DELTA_RS does not name a Python that has deltalake and pyarrow");
  private final Connection duckdb = DriverManager.getConnection("jdbc:duckdb:");

  TaxiBatch(Path landing) throws Exception {
    try (Statement statement = duckdb.createStatement()) {
      statement.execute("set variable files = '" + landing + "/*.csv'");
      statement.execute(Files.readString(resource("taxi.sql")));
    }
  }

  /** The first column of the query's rows. */
  List<String> values(String sql) throws SQLException {
    List<String> values = new ArrayList<>();
    try (Statement statement = duckdb.createStatement();
        ResultSet rows = statement.executeQuery(sql)) {
      while (rows.next()) {
        values.add(rows.getString(1));
      }
    }
    return values;
  }

  /** Reads every table with delta-rs, through files in {@code folder}, and compares its rows. */
  void assertEqualsLake(Path lake, Path folder) throws Exception {
    List<String> tables = values("select schema_name || '.' || table_name from duckdb_tables()");
    ProcessBuilder reader =
        new ProcessBuilder(
            python, resource("to_parquet.py").toString(), lake.toString(), folder.toString());
    reader.command().addAll(tables);
    reader.environment().put("AWS_EC2_METADATA_DISABLED", "true");
    Outcome.of(reader, folder, Duration.ofMinutes(2)).assertSucceeded();

    for (String table : tables) {
      String columns = String.join(", ", values("describe " + table));
      String stored = "select %s from '%s/%s.parquet'".formatted(columns, folder, table);
      String batch = "from " + table;
      assertThat(difference(batch, stored)).as("rows that %s lacks", table).isEmpty();
      assertThat(difference(stored, batch)).as("rows that %s should not have", table).isEmpty();
    }
  }

  @Override
  public void close() throws SQLException {
    duckdb.close();
  }

  private List<String> difference(String rows, String others) throws SQLException {
    return values("select r::varchar from (%s except all %s) r limit 5".formatted(rows, others));
  }

  private static Path resource(String name) throws Exception {
    return Path.of(TaxiBatch.class.getResource(name).toURI());
  }
}

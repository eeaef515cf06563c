package dev.medallion.conformance.reliability;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.lake.print.Output;
import dev.medallion.lake.print.OutputFormat;
import dev.medallion.lake.query.LakeSql;
import dev.medallion.pipeline.file.PipelineFile;
import dev.medallion.schemas.MedallionException;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;

/** A seeded change feed that gains files and columns, and what batch SQL makes of it. */
final class GrowingInput {
  static final String PIPELINE =
      """
      name: crashes
      bronze:
        events: {path: landing}
      silver:
        events:
          from: bronze.events
          dedup: all
          expect: {positive: amount > 0}
        accounts:
          from: silver.events
          latest: {key: [id], order_by: version, delete_when: "op = 'D'"}
      gold:
        regions:
          from: silver.accounts
          group_by: [region]
          measures: {n: count(*), total: sum(amount), lowest: min(amount), amounts: count(distinct amount)}
        best: {sql: "select region, total from gold.regions order by total desc, region limit 3"}
      """;

  private static final String BATCH =
      """
      create view raw as select *, parse_filename(filename) as file
        from read_csv('LANDING/*.csv', union_by_name = true, filename = true);
      create view once as from raw qualify row_number() over (partition by id, version order by file) = 1;
      create view events as from once where amount > 0;
      create view accounts as from (from events qualify row_number() over (partition by id order by version desc) = 1) where op != 'D';
      create view regions as select region, count(*) as n, sum(amount) as total, min(amount) as lowest,
        count(distinct amount) as amounts from accounts group by 1""";

  /** The sum of hashes stands for the rows themselves. */
  private static final String ROWS = "count(*), sum(hash(id, version, op, region, amount))";

  private static final Map<String, String> TABLES_AND_BATCH =
      Map.of(
          "select _source_file, max(_source_row), count(distinct _source_row), "
              + ROWS
              + " from bronze.events group by 1",
          "select file, count(*), count(*), " + ROWS + " from raw group by 1",
          "select sum(columns('^extra')) from (select 0 as extra, * from bronze.events)",
          "select sum(columns('^extra')) from (select 0 as extra, * from raw)",
          "select _source_file, " + ROWS + " from silver.events group by 1",
          "select file, " + ROWS + " from events group by 1",
          "select " + ROWS + " from silver.accounts",
          "select " + ROWS + " from accounts",
          "select region, n, total, lowest, amounts from gold.regions",
          "from regions",
          "from gold.best",
          "select region, total from regions order by total desc, region limit 3",
          "select path, status, row_count from meta.files",
          "select file, 'loaded', count(*) from raw group by 1",
          "select _source_file, reason, count(*) from meta.quarantine group by 1, 2",
          "select file, 'positive', count(*) from once where amount <= 0 group by 1",
          "select passed, failed from meta.expectations",
          "select count_if(amount > 0), count_if(amount <= 0) from once",
          "select table_name, total from meta.counts where counter = 'in'",
          """
          select 'bronze.events', count(*) from raw union all select 'silver.events', count(*) from raw
          union all select 'silver.accounts', count(*) from events
          union all select 'gold.regions', count(*) from accounts""");

  private final Path folder;
  private final Random random;
  private final List<String> earlier = new ArrayList<>();
  private int files;
  private int extraColumns;
  private long version;

  GrowingInput(Path folder, long seed) throws IOException {
    this.folder = folder;
    this.random = new Random(seed);
    Files.createDirectories(folder.resolve("landing"));
    Files.writeString(folder.resolve("pipeline.yaml"), PIPELINE);
  }

  void addFile(int rows, boolean newColumn) throws IOException {
    extraColumns += newColumn ? 1 : 0;
    StringBuilder text =
        new StringBuilder(
            "id,version,op,region,amount" + (newColumn ? ",extra" + extraColumns : "") + "\n");
    for (int i = 0; i < rows; i++) {
      if (i > 0 && !earlier.isEmpty() && random.nextInt(20) == 0) {
        text.append(earlier.get(random.nextInt(earlier.size()))).append(newColumn ? ",\n" : "\n");
        continue;
      }
      // The first row is always quarantined, so no table of the comparison is empty.
      int amount = i == 0 ? 0 : random.nextInt(1000) - 10;
      String row =
          random.nextInt(3000)
              + ","
              + ++version
              + ","
              + (random.nextInt(10) == 0 ? "D" : "U")
              + ",r"
              + random.nextInt(12)
              + ","
              + amount;
      if (!newColumn && earlier.size() < 10_000) {
        earlier.add(row);
      }
      text.append(row).append(newColumn ? "," + random.nextInt(9) + "\n" : "\n");
    }
    Path draft = Files.writeString(folder.resolve("draft"), text);
    Files.setLastModifiedTime(draft, FileTime.fromMillis(1000L * ++files));
    Files.move(
        draft,
        folder.resolve("landing/" + (10_000 + files) + ".csv"),
        StandardCopyOption.ATOMIC_MOVE);
  }

  /** A query over the tables, by this process, as sorted lines. */
  List<String> query(String sql) {
    StringWriter csv = new StringWriter();
    new LakeSql(PipelineFile.load(folder.resolve("pipeline.yaml")))
        .query(asLines(sql), OutputFormat.CSV, Output.to(csv));
    return csv.toString().lines().skip(1).sorted().toList();
  }

  void assertTablesEqualBatch() throws SQLException {
    try (Connection duckdb = DriverManager.getConnection("jdbc:duckdb:");
        Statement statement = duckdb.createStatement()) {
      statement.execute(
          BATCH
              .replace("LANDING", folder.resolve("landing").toString())
              .replaceFirst("view", "table"));
      for (Map.Entry<String, String> pair : TABLES_AND_BATCH.entrySet()) {
        List<String> expected = new ArrayList<>();
        try (ResultSet rows = statement.executeQuery(asLines(pair.getValue()))) {
          while (rows.next()) {
            expected.add(rows.getString(1));
          }
        }
        assertThat(query(pair.getKey()))
            .as(pair.getKey())
            .isNotEmpty()
            .containsExactlyInAnyOrderElementsOf(expected);
      }
    }
  }

  /** Waits for a running pipeline to catch up. */
  void awaitTablesEqualBatch() throws SQLException, InterruptedException {
    long deadline = System.nanoTime() + Duration.ofMinutes(3).toNanos();
    while (System.nanoTime() - deadline < 0) {
      try {
        assertTablesEqualBatch();
        return;
      } catch (AssertionError | MedallionException notYet) {
        Thread.sleep(1000);
      }
    }
    assertTablesEqualBatch();
  }

  private static String asLines(String sql) {
    return "select concat_ws(' ', *columns(*)) from (" + sql + ")";
  }
}

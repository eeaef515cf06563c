package dev.medallion.conformance.examples;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.conformance.Product;
import dev.medallion.conformance.SparkProcess;
import dev.medallion.lake.DeltaTable;
import dev.medallion.lake.Lake;
import dev.medallion.lake.query.Sql;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.TableDefinition;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.file.PipelineFile;
import dev.medallion.runtime.meta.MetaTables;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Spark with Delta registers the taxi example's tables and a sql table by the statements of
 * catalog, and finds in them what query finds.
 */
class SparkReadsTablesIT {
  private static final Path EXAMPLE = Path.of("../examples/taxi");

  @TempDir Path folder;

  @Test
  void atTheLatestVersionAndAtAnEarlierOne() throws Exception {
    Product product = Product.warm(folder, Map.of());
    Files.writeString(
        folder.resolve("pipeline.yaml"),
        Files.readString(EXAMPLE.resolve("pipeline.yaml"))
            .replaceFirst("(?m)^lake:.*\n", "")
            .replace(
                "\ngold:\n",
                """

                lake: {bronze: raw, silver: clean, gold: answers}
                keep_history: 90 days
                gold:
                  order: {sql: from gold.busiest_hours, location: "Ann's $${x} 100%"}
                """));
    Files.createDirectory(folder.resolve("landing"));
    Pipeline pipeline = PipelineFile.load(folder.resolve("pipeline.yaml"));
    land("trips-2025-03-01.csv");
    product.succeed("run", "--once");
    DeltaTable byHour = Lake.open(pipeline).table(pipeline.named("gold.by_hour").name());
    long earlier = byHour.snapshot().orElseThrow().version();
    String earlierTrips =
        product.query("select sum(trips) from gold.by_hour").lines().toList().get(1);
    land("trips-2025-03-02.csv");
    land("trips-2025-03-03.csv");
    product.succeed("run", "--once");
    product.succeed("optimize");

    List<TableName> tables =
        Stream.concat(
                pipeline.tables().stream().map(TableDefinition::name), MetaTables.ALL.stream())
            .toList();
    List<String> statements =
        new ArrayList<>(
            product.succeed("catalog", "--for", "spark").out().lines().skip(1).toList());
    statements.add("select sum(trips) as n from gold.by_hour version as of " + earlier);
    statements.add("show tblproperties gold.order");
    List<String> asOf = new ArrayList<>();
    Instant changed = byHour.snapshotAt(earlier + 1).committed().truncatedTo(ChronoUnit.MILLIS);
    for (Instant time : List.of(changed.minusMillis(1), changed)) {
      String sum = "select sum(trips) as t from gold.by_hour";
      statements.add("%s timestamp as of '%s'".formatted(sum, time));
      String csv =
          product.succeed("query", sum, "--as-of", time.toString(), "--format", "csv").out();
      asOf.add("[{\"t\":" + csv.lines().toList().get(1) + "}]");
    }
    StringJoiner comparison = new StringJoiner(" union all ");
    for (TableName table : tables) {
      Path copy = folder.resolve("spark-" + table);
      statements.add(
          "insert overwrite directory '%s' using parquet select * from %s".formatted(copy, table));
      comparison.add(
          """
          select '%3$s', (select count(*) > 0 from %1$s), count(*) from (
            (from %1$s except all from '%2$s/*.parquet') union all (from '%2$s/*.parquet' except all from %1$s))"""
              .formatted(Sql.name(table), copy, table));
    }
    List<String> printed =
        SparkProcess.run("RunQueries", folder, Duration.ofMinutes(5), statements);

    assertThat(printed).contains("[{\"n\":" + earlierTrips + "}]");
    assertThat(asOf).doesNotHaveDuplicates();
    assertThat(printed).containsSubsequence(asOf);
    assertThat(String.join("", printed))
        .contains("\"delta.deletedFileRetentionDuration\",\"value\":\"interval 90 days\"");
    assertThat(product.query(comparison.toString()).lines().skip(1))
        .containsExactlyInAnyOrderElementsOf(
            tables.stream().map(table -> table + ",true,0").toList());
  }

  private void land(String file) throws IOException {
    Path copy =
        Files.copy(
            EXAMPLE.resolve("landing").resolve(file), folder.resolve("landing").resolve(file));
    Files.setLastModifiedTime(copy, FileTime.fromMillis(0));
  }
}

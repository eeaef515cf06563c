package dev.medallion.conformance.export;

import dev.medallion.export.Exports;
import dev.medallion.lake.Lake;
import dev.medallion.lake.query.Database;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.file.PipelineFile;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.meta.MetaTables;
import dev.medallion.testing.TestCluster;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;

/** A pipeline with one export, whose table a test fills from SQL. */
final class ExportedLake {
  private static final AtomicInteger NAMES = new AtomicInteger();

  private final Deployment deployment;
  private final Lake lake;
  private final TableName table;

  ExportedLake(Path folder, String table, String settings) {
    String yaml =
        """
        name: export%d
        lake: lake
        timezone: Europe/Paris
        bronze: {items: {path: landing}}
        silver:
          current: {from: bronze.items, latest: {key: [id]}}
          past: {from: bronze.items, history: {key: [id]}}
        gold:
          sums: {from: silver.current, group_by: [a, b], measures: {n: count(*)}}
          top: {sql: select 1}
        export:
          copy: {table: %s, %s}
        """
            .formatted(NAMES.incrementAndGet(), table, settings);
    Pipeline pipeline = PipelineFile.parse(yaml, folder.resolve("pipeline.yaml"));
    this.deployment = TestCluster.shared().deploy(pipeline, (level, message) -> {});
    this.lake = Lake.open(pipeline);
    this.table = TableName.parse(table).orElseThrow();
  }

  /** Makes a query's rows the table's next version. */
  void put(String query) {
    try (Database database = Database.open(deployment.pipeline().timezone())) {
      Path file = database.scratchFile("rows.parquet");
      lake.table(table).replace(database.writeParquet(query, file), List.of(file), Map.of());
    }
  }

  /** As a sink that has just started. */
  void refresh() {
    new Exports(deployment, Lake.open(deployment.pipeline())).refresh();
  }

  void export(String query) {
    put(query);
    refresh();
  }

  List<Map<String, Object>> quarantined() {
    return TestCluster.shared().rows(deployment.topics().of(MetaTables.QUARANTINE));
  }
}

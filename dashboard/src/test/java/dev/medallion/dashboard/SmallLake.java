package dev.medallion.dashboard;

import com.fasterxml.jackson.databind.JsonNode;
import dev.medallion.lake.Lake;
import dev.medallion.lake.query.Database;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.file.PipelineFile;
import dev.medallion.schemas.RowSchema;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;

/** A pipeline whose tables are filled from SQL. */
record SmallLake(Pipeline pipeline) {
  static SmallLake in(Path folder, String chart) {
    String yaml =
        """
        name: shop
        lake: lake
        bronze: {orders: {path: in}}
        silver: {orders: {from: bronze.orders, expect: {paid: amount > 0}}}
        gold:
          sales: {from: silver.orders, group_by: [k, city], measures: {n: count(*)}, charts: [%s]}
        """;
    return new SmallLake(
        PipelineFile.parse(yaml.formatted(chart), folder.resolve("pipeline.yaml")));
  }

  void put(String table, String sql) {
    try (Database database = Database.open(ZoneOffset.UTC)) {
      Path file = database.scratchFile("rows.parquet");
      RowSchema schema = database.writeParquet(sql, file);
      Lake.open(pipeline)
          .table(TableName.parse(table).orElseThrow())
          .replace(schema, List.of(file), Map.of());
    }
  }

  JsonNode document(String name) throws IOException {
    return Documents.JSON.readTree(
        new Documents(pipeline, Lake.open(pipeline), Clock.systemUTC()).json(name));
  }
}

package dev.medallion.lake.query;

import dev.medallion.lake.Lake;
import dev.medallion.lake.print.Output;
import dev.medallion.lake.print.OutputFormat;
import dev.medallion.lake.rows.TableLayout;
import dev.medallion.pipeline.BronzeTable.Nested;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.file.PipelineFile;
import dev.medallion.runtime.meta.MetaTables;
import dev.medallion.schemas.RowSchema;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** A pipeline whose tables a test fills from SQL, with no broker. */
public final class TestLake {
  private final Pipeline pipeline;
  private final Lake lake;

  public TestLake(Path folder, String yaml) {
    this.pipeline =
        PipelineFile.parse("name: test\nlake: lake\n" + yaml, folder.resolve("pipeline.yaml"));
    this.lake = Lake.open(pipeline);
  }

  public Pipeline pipeline() {
    return pipeline;
  }

  public Lake lake() {
    return lake;
  }

  /** Replaces a table's rows with one file for each query. The last gives the columns. */
  public void put(String table, String... queries) {
    put(TableName.parse(table).orElseThrow(), queries);
  }

  public void put(TableName table, String... queries) {
    try (Database database = Database.open(pipeline.timezone())) {
      List<Path> files = new ArrayList<>();
      RowSchema schema = RowSchema.of();
      for (String query : queries) {
        files.add(database.scratchFile(files.size() + ".parquet"));
        schema = database.writeParquet(query, files.get(files.size() - 1), Nested.COLUMNS);
      }
      lake.table(table)
          .replace(
              schema,
              files,
              Map.of(),
              TableLayout.of(pipeline, lake.table(table), warning -> {})::commit);
    }
  }

  /** Fills a meta table from the rows of a VALUES list, in its own columns and types. */
  public void putMeta(TableName table, String values) {
    String columns =
        MetaTables.schema(table).columns().stream()
            .map(column -> "null::" + DuckType.of(column.type()) + " as " + Sql.name(column.name()))
            .collect(Collectors.joining(", "));
    put(table.toString(), "select " + columns + " where false union all values " + values);
  }

  public String csv(String sql) {
    StringWriter text = new StringWriter();
    new LakeSql(pipeline).query(sql, OutputFormat.CSV, Output.to(text));
    return text.toString();
  }
}

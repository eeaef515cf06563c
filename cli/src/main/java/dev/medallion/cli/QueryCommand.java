package dev.medallion.cli;

import dev.medallion.lake.query.LakeSql;
import dev.medallion.pipeline.Pipeline;
import java.time.Clock;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "query", description = "Runs DuckDB SQL over the tables. Needs no Kafka.")
final class QueryCommand implements Callable<Integer> {
  @Mixin private PipelineOptions options;
  @Mixin private FormatOption format;

  @Parameters(
      index = "1",
      paramLabel = "SQL",
      description = "Such as \"select * from gold.revenue\" or \"show tables\".")
  private String sql;

  @Option(
      names = "--as-of",
      paramLabel = "TIME",
      description =
          "Reads every table as it was then, such as \"2025-03-31 14:30\" in the pipeline's time zone.")
  private @Nullable String asOf;

  @Override
  public Integer call() {
    LakeSql.warmUp();
    Pipeline pipeline = options.load();
    LakeSql lake =
        asOf == null ? new LakeSql(pipeline) : LakeSql.asOf(pipeline, asOf, Clock.systemUTC());
    return format.print((layout, output) -> lake.query(sql, layout, output));
  }
}

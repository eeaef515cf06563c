package dev.medallion.cli;

import dev.medallion.lake.query.LakeSql;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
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

  @Override
  public Integer call() {
    LakeSql.warmUp();
    LakeSql lake = new LakeSql(options.load());
    return format.print((layout, output) -> lake.query(sql, layout, output));
  }
}

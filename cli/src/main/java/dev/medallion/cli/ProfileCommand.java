package dev.medallion.cli;

import dev.medallion.lake.query.LakeSql;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    name = "profile",
    description = "Shows each column's type, missing values, min, max, mean and deviation.")
final class ProfileCommand implements Callable<Integer> {
  @Mixin private PipelineOptions options;
  @Mixin private FormatOption format;

  @Parameters(index = "1", paramLabel = "TABLE", description = "Such as silver.trips.")
  private String table;

  @Override
  public Integer call() {
    LakeSql.warmUp();
    LakeSql lake = new LakeSql(options.load());
    return format.print((layout, output) -> lake.profile(table, layout, output));
  }
}

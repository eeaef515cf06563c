package dev.medallion.cli;

import dev.medallion.lake.query.LakeSql;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(name = "export", description = "Writes a table to one CSV or Parquet file.")
final class ExportCommand implements Callable<Integer> {
  @Mixin private PipelineOptions options;

  @Parameters(index = "1", paramLabel = "TABLE", description = "Such as gold.revenue.")
  private String table;

  @Parameters(index = "2", paramLabel = "FILE", description = "Ends in .csv or .parquet.")
  private Path file;

  @Override
  public Integer call() {
    LakeSql.warmUp();
    long rows = new LakeSql(options.load()).export(table, file);
    Terminal.say("Wrote %s to %s.".formatted(Summary.count(rows, "row"), file));
    return Exit.DONE;
  }
}

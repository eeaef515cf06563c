package dev.medallion.cli;

import dev.medallion.dashboard.Report;
import dev.medallion.lake.query.LakeSql;
import dev.medallion.pipeline.PipelineException;
import java.nio.file.Path;
import java.time.Clock;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(name = "report", description = "Writes the dashboard as one HTML file that works offline.")
final class ReportCommand implements Callable<Integer> {
  @Mixin private PipelineOptions options;

  @Parameters(index = "1", paramLabel = "OUT.html", description = "The file to write.")
  private Path file;

  @Override
  public Integer call() {
    if (!file.toString().matches("(?is).*\\.html?")) {
      throw new PipelineException(
          "The name of the report must end in .html, which " + file + " does not.");
    }
    LakeSql.warmUp();
    Report.write(options.load(), file, Clock.systemUTC());
    Terminal.say("Wrote " + file + ". It holds sample and quarantined rows: share it with care.");
    return Exit.DONE;
  }
}

package dev.medallion.cli;

import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.plan.PipelineCheck;
import dev.medallion.sink.sql.SqlTables;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(name = "check", description = "Validates a pipeline file without running it.")
final class CheckCommand implements Callable<Integer> {
  @Mixin private PipelineOptions options;

  @Override
  public Integer call() {
    Pipeline pipeline = options.load();
    PipelineCheck.check(pipeline);
    SqlTables.checkSyntax(pipeline);
    Terminal.OUT.printf("%s is valid: %d tables.%n", options.file(), pipeline.tables().size());
    return Exit.DONE;
  }
}

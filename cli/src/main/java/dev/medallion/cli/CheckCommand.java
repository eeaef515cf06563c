package dev.medallion.cli;

import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.plan.PipelineCheck;
import dev.medallion.runtime.Notices;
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
    check(pipeline);
    SqlTables.checkSyntax(pipeline);
    warnOfViewsOverLoadedColumns(pipeline);
    String tests =
        pipeline.tests().isEmpty() ? "" : ", " + Summary.count(pipeline.tests().size(), "test");
    Terminal.OUT.printf(
        "%s is valid: %d tables%s.%n", options.file(), pipeline.tables().size(), tests);
    return Exit.DONE;
  }

  /** Only a warning, since a later file may bring the column. A remote lake is not asked. */
  private static void warnOfViewsOverLoadedColumns(Pipeline pipeline) {
    if (pipeline.lakeFolders().stream().anyMatch(folder -> folder.contains("://"))
        || pipeline.atOrBelowViews().isEmpty()) {
      return;
    }
    for (String problem :
        PipelineCheck.viewProblemsOver(
            pipeline, table -> ExplainCommand.storedColumns(pipeline, table))) {
      Terminal.tell(Notices.Level.WARN, problem + " That goes by the columns loaded so far.");
    }
  }

  /** Throws what is wrong with the tables, and shows what is doubtful. */
  static void check(Pipeline pipeline) {
    PipelineCheck.shapes(pipeline, warning -> Terminal.tell(Notices.Level.WARN, warning));
  }
}

package dev.medallion.cli;

import dev.medallion.cli.run.internal.Drop;
import dev.medallion.cli.run.internal.places.OldCopies;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.PipelineException;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "drop",
    description =
        "Removes a table that the pipeline file no longer has, or the old copies of tables that have moved.")
final class DropCommand implements Callable<Integer> {
  @Mixin private PipelineOptions options;

  @Parameters(
      index = "1",
      arity = "0..1",
      paramLabel = "TABLE",
      description = "Such as silver.trips.")
  private @Nullable String table;

  @Option(
      names = "--old-copies",
      description =
          "In place of a table, removes what a change of lake or location has left behind.")
  private boolean oldCopies;

  @Option(names = "--yes", description = "Confirms it. Without this, nothing is removed.")
  private boolean confirmed;

  @Override
  public Integer call() {
    if (oldCopies == (table != null)) {
      throw new PipelineException("Name either a table to drop, or --old-copies.");
    }
    Pipeline pipeline = options.load();
    if (table == null) {
      return ForegroundRun.amend(
          pipeline, "drop", options.file(), deployment -> OldCopies.drop(deployment, confirmed));
    }
    pipeline
        .find(table)
        .ifPresent(
            found -> {
              throw new PipelineException(
                  found.place(),
                  "%s is still in the pipeline. Remove it from the file first."
                      .formatted(found.name()));
            });
    return ForegroundRun.amend(pipeline, "drop", options.file(), new Drop(table, confirmed)::begin);
  }
}

package dev.medallion.cli;

import dev.medallion.cli.run.internal.places.OldCopies;
import dev.medallion.lake.Lake;
import dev.medallion.lake.status.PipelineStatus;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.runtime.Notices;
import dev.medallion.schemas.ValueText;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "status",
    description =
        "Shows whether a run is going, each table's rows, lag and account, and what needs attention.")
final class StatusCommand implements Callable<Integer> {
  @Mixin private PipelineOptions options;

  @Option(names = "--json", description = "Prints one JSON object instead.")
  private boolean json;

  @Option(
      names = "--check",
      description = "Names only what needs attention, and exits 1 if anything does.")
  private boolean check;

  @Override
  public Integer call() {
    Pipeline pipeline = options.load();
    PipelineStatus status = PipelineStatus.read(pipeline, Lake.open(pipeline));
    // Jackson does not escape the control characters U+0080 to U+009F. Their printable form is a
    // valid JSON escape.
    describe(status).lines().map(ValueText::printable).forEach(Terminal.OUT::println);
    if (!check) {
      Terminal.OUT.flush();
      OldCopies.noted(pipeline)
          .warning()
          .ifPresent(warning -> Terminal.tell(Notices.Level.WARN, warning));
    }
    return check && !status.troubles().isEmpty() ? Exit.FAILED : Exit.DONE;
  }

  private String describe(PipelineStatus status) {
    if (json) {
      return status.withLeftBehind().toJson().toPrettyString();
    }
    return check ? status.toCheck() : status.withLeftBehind().toText();
  }
}

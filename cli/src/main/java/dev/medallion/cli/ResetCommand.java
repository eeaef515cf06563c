package dev.medallion.cli;

import dev.medallion.cli.run.Connection;
import dev.medallion.cli.run.StateFolder;
import dev.medallion.cli.run.internal.places.OldCopies;
import dev.medallion.lake.TableRemoval;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.Notices;
import dev.medallion.runtime.provision.TopicRemoval;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "reset",
    description = "Removes this pipeline's tables, topics and state. Never touches a source file.")
final class ResetCommand implements Callable<Integer> {
  @Mixin private PipelineOptions options;

  @Option(names = "--yes", description = "Confirms it. Without this, nothing is removed.")
  private boolean confirmed;

  @Override
  public Integer call() {
    // Loading refuses a lake or a state folder that holds a source.
    Pipeline pipeline = options.load();
    if (!confirmed) {
      throw new PipelineException(
          "This would remove the tables of pipeline %s in %s, its topics, and its state in %s. Add --yes to do it."
              .formatted(
                  pipeline.name(), String.join(", ", pipeline.lakeFolders()), pipeline.state()));
    }
    List<TableName> tables;
    try (StateFolder state = StateFolder.take(pipeline.state(), "reset")) {
      state.claim(pipeline.name());
      state.requireNoCopyRuns();
      // The embedded broker's topics are files in the state folder.
      if (pipeline.kafka().bootstrap() != null) {
        try (Connection kafka = new Connection(pipeline, state, Terminal::tell)) {
          new TopicRemoval(pipeline.name(), kafka.cluster(), kafka.registry()).removeAll();
        }
      }
      OldCopies copies = OldCopies.noted(pipeline);
      tables = new TableRemoval(pipeline).removeAll();
      for (String copy : copies.remaining()) {
        Terminal.tell(
            Notices.Level.WARN,
            "The old copy of a table stays in %s, and is no longer tracked. Delete that folder yourself."
                .formatted(copy));
      }
      // With an external cluster, an embedded broker's files belong to another environment of this
      // pipeline, and must stay.
      if (pipeline.kafka().bootstrap() == null || !state.hasBroker()) {
        state.clear();
      }
    }
    Terminal.OUT.printf(
        "Removed %s, the topics and the state of pipeline %s. The next run loads every file afresh.%n",
        Summary.count(tables.size(), "table"), pipeline.name());
    return Exit.DONE;
  }
}

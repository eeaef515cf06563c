package dev.medallion.cli;

import dev.medallion.lake.DeltaTable;
import dev.medallion.lake.Lake;
import dev.medallion.lake.Retention;
import dev.medallion.lake.Sweeper;
import dev.medallion.lake.TableSnapshot;
import dev.medallion.lake.rows.Compaction;
import dev.medallion.lake.rows.Repair;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.TableDefinition;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.meta.MetaTables;
import dev.medallion.schemas.MedallionException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "optimize",
    description = "Merges small files, and deletes those that no retained version uses.")
final class OptimizeCommand implements Callable<Integer> {
  @Mixin private PipelineOptions options;

  @Option(
      names = "--retain-hours",
      paramLabel = "N",
      description =
          "Keeps only the versions of the last N hours, whatever keep_history says. With 0, a query that is running may fail.")
  private @Nullable Integer retainHours;

  @Override
  public Integer call() {
    if (retainHours != null && retainHours < 0) {
      throw new PipelineException("--retain-hours must be 0 or more, not " + retainHours + ".");
    }
    Pipeline pipeline = options.load();
    Lake lake = Lake.open(pipeline);
    List<TableName> names =
        Stream.concat(
                pipeline.tablesAndTests().stream().map(TableDefinition::name),
                pipeline.tests().isEmpty() ? MetaTables.ALL.stream() : MetaTables.inTheLake())
            .toList();
    int status = Exit.DONE;
    for (TableName name : names) {
      Retention retention =
          retainHours == null
              ? Retention.of(pipeline.lakeSettings(name))
              : Retention.of(Duration.ofHours(retainHours));
      try {
        Terminal.OUT.println(
            pipeline.describe(name) + ": " + optimize(pipeline, lake.table(name), retention));
        Terminal.OUT.flush();
      } catch (MedallionException e) {
        Terminal.say(String.valueOf(e.getMessage()));
        status = Exit.FAILED;
      }
    }
    return status;
  }

  private static String optimize(Pipeline pipeline, DeltaTable table, Retention retention) {
    Optional<TableSnapshot> snapshot = table.snapshot();
    if (snapshot.isEmpty()) {
      return "not written yet";
    }
    if (!snapshot.get().isMedallions()) {
      return "left alone, since Medallion did not make it";
    }
    String maker = snapshot.get().properties().getOrDefault(Lake.PIPELINE_NAME, pipeline.name());
    if (!maker.equals(pipeline.name())) {
      return "left alone, since pipeline " + maker + " made it";
    }
    List<String> done = new ArrayList<>();
    int repaired = Repair.ifNeeded(table);
    if (repaired > 0) {
      done.add("files of an earlier release rewritten: " + repaired);
    }
    Optional<Compaction.Merged> merged = Compaction.all(table);
    if (merged.isEmpty()) {
      done.add("not merged, since a running pipeline kept changing its files");
    } else if (merged.get().from() > 0) {
      done.add("merged %d files into %d".formatted(merged.get().from(), merged.get().into()));
    }
    Sweeper.Swept swept;
    try (Sweeper sweeper = new Sweeper(table, retention)) {
      swept = sweeper.sweep();
    }
    if (swept.dataFiles() > 0) {
      done.add(
          String.format(
              Locale.ROOT,
              "unused files deleted: %d (%,d kB)",
              swept.dataFiles(),
              (swept.bytes() + 999) / 1000));
    }
    if (swept.logEntries() > 0) {
      done.add("old log entries deleted: " + swept.logEntries());
    }
    return done.isEmpty() ? "nothing to do" : String.join("; ", done);
  }
}

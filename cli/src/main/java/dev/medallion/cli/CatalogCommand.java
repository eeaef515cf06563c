package dev.medallion.cli;

import dev.medallion.lake.Lake;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.TableDefinition;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.Notices;
import dev.medallion.runtime.meta.MetaTables;
import dev.medallion.runtime.storage.Stores;
import dev.medallion.schemas.ValueText;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "catalog",
    description = "Prints the statements that register the tables by name in a SQL engine.")
final class CatalogCommand implements Callable<Integer> {
  @Mixin private PipelineOptions options;

  @Option(
      names = "--for",
      required = true,
      paramLabel = "ENGINE",
      description = "One of ${COMPLETION-CANDIDATES}.")
  private SqlEngine engine;

  @Override
  public Integer call() {
    Pipeline pipeline = options.load();
    List<TableName> tables =
        Stream.concat(
                pipeline.tables().stream().map(TableDefinition::name),
                pipeline.tests().isEmpty() ? MetaTables.ALL.stream() : MetaTables.inTheLake())
            .toList();
    warnOfUnwritten(pipeline, tables);
    engine.script(pipeline, tables).stream()
        .map(ValueText::printable)
        .forEach(Terminal.OUT::println);
    Terminal.OUT.flush();
    if (tables.stream()
        .map(pipeline::location)
        .anyMatch(url -> !pipeline.secrets().hide(url).equals(url))) {
      Terminal.tell(
          Notices.Level.WARN,
          "Part of a location is the same as one of the pipeline's secrets, and is shown as ***. Fill it in before you run these.");
    }
    return Exit.DONE;
  }

  /** A bucket is not asked, so that printing needs no credential. */
  private static void warnOfUnwritten(Pipeline pipeline, List<TableName> tables) {
    Lake lake = Lake.open(pipeline);
    List<String> unwritten =
        tables.stream()
            .filter(table -> Stores.scheme(pipeline.location(table)).isEmpty())
            .filter(table -> lake.table(table).snapshot().isEmpty())
            .map(TableName::toString)
            .toList();
    if (!unwritten.isEmpty()) {
      Terminal.tell(
          Notices.Level.WARN,
          "Not written yet: %s. Run the pipeline before these statements."
              .formatted(String.join(", ", unwritten)));
    }
  }
}

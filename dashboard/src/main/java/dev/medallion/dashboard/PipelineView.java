package dev.medallion.dashboard;

import dev.medallion.pipeline.BronzeTable;
import dev.medallion.pipeline.GoldTable;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.Source;
import dev.medallion.pipeline.TableDefinition;
import dev.medallion.pipeline.TableName;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** What the pipeline file says. */
record PipelineView(
    String name,
    String file,
    String lake,
    String timezone,
    List<Table> tables,
    List<Exported> exports) {
  /** An export, without its URL, which may hold a password. */
  record Exported(String name, String table, String into) {}

  /** {@code source} is where a bronze table's rows come from, and null for any other. */
  record Table(
      String name,
      String layer,
      @Nullable String source,
      boolean fromTopic,
      List<String> inputs,
      String place,
      String definition,
      boolean grouped,
      boolean hasCharts,
      boolean isView,
      @Nullable String description) {}

  static PipelineView of(Pipeline pipeline) {
    return new PipelineView(
        pipeline.name(),
        String.valueOf(pipeline.file().getFileName()),
        pipeline.lakeFolders().stream()
            .map(folder -> location(pipeline, folder))
            .collect(Collectors.joining(", ")),
        pipeline.timezone().getId(),
        pipeline.tables().stream().map(table -> table(pipeline, table)).toList(),
        pipeline.exports().stream()
            .map(
                export ->
                    new Exported(
                        export.toString(),
                        export.table().toString(),
                        pipeline.secrets().hide(export.into())))
            .toList());
  }

  private static Table table(Pipeline pipeline, TableDefinition table) {
    Source source = table instanceof BronzeTable bronze ? bronze.source() : null;
    String from = null;
    if (source instanceof Source.Location files) {
      from = location(pipeline, files.location());
    } else if (source instanceof Source.Topic topic) {
      from = topic.name();
    }
    return new Table(
        table.name().toString(),
        table.name().layer().toString(),
        from,
        source instanceof Source.Topic,
        table.inputs().stream().map(TableName::toString).toList(),
        table.place().toString(),
        pipeline.secrets().hide(pipeline.definitions().getOrDefault(table.name(), "")),
        table instanceof GoldTable gold && !gold.measures().isEmpty(),
        !ChartView.declaredOn(table).isEmpty(),
        table.view() != null,
        Optional.ofNullable(pipeline.lakeSettings(table.name()).description())
            .map(pipeline.secrets()::hide)
            .orElse(null));
  }

  /**
   * Relative to the pipeline file where possible, so that a shared report does not reveal the
   * user's home folder.
   */
  private static String location(Pipeline pipeline, String location) {
    String folder = pipeline.file().getParent() + pipeline.file().getFileSystem().getSeparator();
    return pipeline
        .secrets()
        .hide(location.startsWith(folder) ? location.substring(folder.length()) : location);
  }
}

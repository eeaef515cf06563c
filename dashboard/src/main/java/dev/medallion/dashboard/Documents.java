package dev.medallion.dashboard;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import dev.medallion.lake.Lake;
import dev.medallion.lake.status.PipelineStatus;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.TableDefinition;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.meta.MetaTables;
import dev.medallion.schemas.MedallionException;
import java.time.Clock;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Everything that the page can show, as JSON documents by name. Safe for many threads. */
final class Documents {
  static final ObjectMapper JSON =
      new ObjectMapper().setPropertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE);

  private final Map<String, Cached> byName = new LinkedHashMap<>();
  private final Tables tables;
  private final Clock clock;

  Documents(Pipeline pipeline, Lake lake, Clock clock) {
    this.tables = new Tables(pipeline, lake);
    this.clock = clock;
    List<TableName> own = pipeline.tables().stream().map(TableDefinition::name).toList();
    List<TableName> all = Stream.concat(own.stream(), MetaTables.ALL.stream()).toList();
    add("pipeline", List.of(), () -> PipelineView.of(pipeline));
    add("status", all, () -> PipelineStatus.read(pipeline, lake).toJson());
    add("events", List.of(MetaTables.EVENTS), () -> EventView.latest(tables));
    add("quality", all, () -> QualityView.of(tables));
    for (TableDefinition table : pipeline.tables()) {
      TableName name = table.name();
      add("tables/" + name, List.of(name), () -> TableView.of(tables, name));
      if (!ChartView.declaredOn(table).isEmpty()) {
        add("charts/" + name, List.of(name), () -> ChartView.all(tables, table));
      }
    }
  }

  Set<String> names() {
    return byName.keySet();
  }

  String json(String name) {
    return requireNonNull(byName.get(name), name).get();
  }

  /** A failure as the page may show it. */
  String explain(RuntimeException failure) {
    return tables.hide(MedallionException.causeOf(failure));
  }

  private void add(String name, List<TableName> sources, Supplier<Object> view) {
    byName.put(
        name,
        new Cached(
            () -> tables.versions(sources), () -> JSON.valueToTree(view.get()).toString(), clock));
  }
}

package dev.medallion.pipeline.file;

import static java.util.Objects.requireNonNull;

import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.SilverTable;
import dev.medallion.pipeline.TableDefinition;
import dev.medallion.pipeline.TableName;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Puts each table after those that it reads, and otherwise keeps the file's order. */
final class TableOrder {
  private final Map<TableName, TableDefinition> tables = new LinkedHashMap<>();
  private final Map<TableName, TableDefinition> sorted = new LinkedHashMap<>();
  private final List<TableName> trail = new ArrayList<>();

  private TableOrder() {}

  static List<TableDefinition> sort(List<TableDefinition> tables) {
    TableOrder order = new TableOrder();
    tables.forEach(table -> order.tables.put(table.name(), table));
    tables.forEach(table -> order.visit(table.name()));
    return List.copyOf(order.sorted.values());
  }

  private void visit(TableName name) {
    if (sorted.containsKey(name)) {
      return;
    }
    TableDefinition table = requireNonNull(tables.get(name));
    if (trail.contains(name)) {
      String cycle =
          Stream.concat(trail.stream().skip(trail.indexOf(name) + 1L), Stream.of(name))
              .map(TableName::toString)
              .collect(Collectors.joining(", which reads "));
      throw new PipelineException(
          table.place(), "tables cannot form a cycle, but %s reads %s.".formatted(name, cycle));
    }
    trail.add(name);
    table.inputs().forEach(this::visit);
    trail.remove(name);
    sorted.put(name, table);
    if (table instanceof SilverTable silver && silver.changes()) {
      sorted.put(silver.changesName(), requireNonNull(tables.get(silver.changesName())));
    }
  }
}

package dev.medallion.pipeline.file;

import static java.util.Objects.requireNonNull;

import dev.medallion.pipeline.Layer;
import dev.medallion.pipeline.Nearest;
import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.Secrets;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.internal.analyzer.TableLookup;
import dev.medallion.schemas.Column;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/** The names of all tables, known before any is read, so that one may refer to a later one. */
final class DeclaredTables {
  private final Map<TableName, Setting> bodies = new LinkedHashMap<>();
  private final Map<TableName, TableName> changeFeeds = new LinkedHashMap<>();
  private final Map<String, TableName> byFoldedName = new LinkedHashMap<>();

  DeclaredTables(Section top) {
    for (Layer layer : List.of(Layer.BRONZE, Layer.SILVER, Layer.GOLD)) {
      top.optional(layer.toString()).ifPresent(Names::requireDistinctKeys);
      for (Setting body : top.entries(layer.toString())) {
        TableName name = Names.table(layer, body);
        bodies.put(name, body);
        byFoldedName.put(Column.fold(name.toString()), name);
      }
    }
    tables(Layer.SILVER).forEach(this::addChangeFeed);
  }

  private void addChangeFeed(TableName table, Setting body) {
    Optional<Setting> changes =
        body.section(SectionKeys.SILVER).optional("changes").filter(Setting::flag);
    if (changes.isPresent()) {
      TableName feed = new TableName(Layer.SILVER, table.name() + "_changes");
      if (byFoldedName.putIfAbsent(Column.fold(feed.toString()), feed) != null) {
        throw changes.get().error("writes " + feed + ", but a table has that name. Rename it.");
      }
      changeFeeds.put(feed, table);
    }
  }

  /** The tables that the file spells out in this layer, in its order. */
  Map<TableName, Setting> tables(Layer layer) {
    Map<TableName, Setting> tables = new LinkedHashMap<>(bodies);
    tables.keySet().removeIf(name -> name.layer() != layer);
    return tables;
  }

  /** Each table that {@code changes} adds, with the table whose changes it holds. */
  Map<TableName, TableName> changeFeeds() {
    return Collections.unmodifiableMap(changeFeeds);
  }

  /** The keys of a table that the file spells out. */
  Section body(TableName table) {
    return requireNonNull(bodies.get(table)).section(keysOf(table.layer()));
  }

  boolean isSql(TableName name) {
    return name.layer() == Layer.GOLD
        && requireNonNull(bodies.get(name)).section(SectionKeys.GOLD).has("sql");
  }

  boolean isView(TableName name) {
    Setting body = bodies.get(name);
    return body != null && body.section(keysOf(name.layer())).has("view");
  }

  /** How the query of this view finds its tables. */
  TableLookup lookupFor(TableName view) {
    List<TableName> all = List.copyOf(byFoldedName.values());
    return new TableLookup(view, all, all.stream().filter(this::isSql).collect(Collectors.toSet()));
  }

  Optional<TableName> find(String reference) {
    return Optional.ofNullable(byFoldedName.get(Column.fold(reference)));
  }

  /** The full names of the tables that are called this in any layer. */
  List<String> called(String name) {
    return byFoldedName.values().stream()
        .filter(table -> table.name().equalsIgnoreCase(name))
        .map(TableName::toString)
        .toList();
  }

  TableName resolve(Setting reference) {
    return resolve(reference.string(), reference);
  }

  TableName resolve(String reference, Setting setting) {
    return find(reference).orElseThrow(() -> unknown(reference, setting));
  }

  PipelineException unknown(String reference, Setting setting) {
    if (Column.fold(reference).startsWith(Layer.META + ".")) {
      return setting.error(
          "cannot read %s: meta tables are for the query command only.".formatted(reference));
    }
    Optional<TableName> feedOf =
        find(reference.replaceFirst("(?i)_changes$", ""))
            .filter(table -> table.layer() == Layer.SILVER);
    if (feedOf.isPresent()) {
      return setting.error(
          "reads %s, which exists only if %s has \"changes: true\"."
              .formatted(reference, feedOf.get()));
    }
    List<String> candidates =
        others(called(reference.substring(reference.indexOf('.') + 1)), setting);
    if (candidates.isEmpty()) {
      candidates =
          others(byFoldedName.values().stream().map(TableName::toString).toList(), setting);
    }
    return setting.error(
        "reads \"%s\", but there is no such table.%s"
            .formatted(reference, Nearest.hint(reference, candidates)));
  }

  /** Leaves out the table being defined, so that a hint never suggests that it read itself. */
  private static List<String> others(List<String> tables, Setting setting) {
    return tables.stream().filter(table -> !setting.path().startsWith(table + ".")).toList();
  }

  /** What {@code was} says. A change feed is renamed with its table. */
  Map<TableName, TableName> formerNames() {
    Map<TableName, TableName> former = new LinkedHashMap<>();
    bodies.forEach(
        (table, body) ->
            body.section(keysOf(table.layer()))
                .optional("was")
                .ifPresent(was -> former.put(table, formerName(table, was, former.values()))));
    changeFeeds.forEach(
        (feed, table) -> {
          if (former.containsKey(table)) {
            former.put(feed, new TableName(Layer.SILVER, former.get(table).name() + "_changes"));
          }
        });
    return Collections.unmodifiableMap(former);
  }

  private TableName formerName(TableName table, Setting was, Collection<TableName> taken) {
    TableName old =
        TableName.parse(was.string()).orElse(new TableName(table.layer(), was.string()));
    if (old.layer() != table.layer() || !old.name().matches("\\w+")) {
      throw was.error(
          "must name a former table of %s, not \"%s\".".formatted(table.layer(), was.string()));
    }
    if (find(old.toString()).filter(found -> !found.equals(table)).isPresent()) {
      throw was.error(
          "names %s, which the file still has. Remove that table, or remove was.".formatted(old));
    }
    if (taken.stream().anyMatch(other -> other.toString().equalsIgnoreCase(old.toString()))) {
      throw was.error(
          "names %s, as another table's does. Only one can have its rows.".formatted(old));
    }
    return old;
  }

  static SectionKeys keysOf(Layer layer) {
    return layer == Layer.BRONZE
        ? SectionKeys.BRONZE
        : layer == Layer.SILVER ? SectionKeys.SILVER : SectionKeys.GOLD;
  }

  Map<TableName, String> definitions(Secrets secrets) {
    Map<TableName, String> written = new LinkedHashMap<>();
    bodies.forEach((name, body) -> written.put(name, secrets.hide(body.entry().written())));
    changeFeeds.forEach((feed, table) -> written.put(feed, requireNonNull(written.get(table))));
    return Collections.unmodifiableMap(written);
  }
}

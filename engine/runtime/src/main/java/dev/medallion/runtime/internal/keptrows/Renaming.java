package dev.medallion.runtime.internal.keptrows;

import dev.medallion.pipeline.GoldTable;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.TableDefinition;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.file.FormerSpelling;
import dev.medallion.pipeline.plan.internal.Join;
import dev.medallion.runtime.catalog.Catalog;
import dev.medallion.runtime.internal.amendments.DroppedKey;
import dev.medallion.schemas.RowSchema;
import java.time.ZoneId;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Gives tables other keys in the catalog, for {@code was} and for {@code drop}. What a table has
 * stored in Kafka stays under the name that it was made with.
 */
public final class Renaming {
  private Renaming() {}

  /**
   * The catalog after each {@code was} that it has not followed yet. A table that has changed only
   * in the names that it reads gets its new fingerprint, so it counts as unchanged. A test that the
   * file no longer has is dropped.
   */
  public static Catalog follow(Pipeline pipeline, Catalog before) {
    Map<TableName, TableName> due = due(pipeline, before);
    Catalog catalog = before;
    for (Map.Entry<TableName, TableName> each : due.entrySet()) {
      catalog = move(catalog, Catalog.key(each.getValue()), Catalog.key(each.getKey()));
    }
    Map<String, Catalog.Entry> entries = new HashMap<>(catalog.tables());
    for (TableDefinition table : pipeline.tablesAndTests()) {
      if (!due.isEmpty()) {
        entries.computeIfPresent(
            Catalog.key(table.name()),
            (key, entry) ->
                respelled(entry, table, new FormerSpelling(due, false), pipeline.timezone()));
      }
    }
    Catalog moved =
        new Catalog(catalog.version(), catalog.replays(), entries, catalog.amendments());
    return withNewNames(pipeline, drop(moved, moved.removedTests(pipeline)));
  }

  /**
   * The tables that have changed only in that their expressions or columns name a renamed table.
   * State knows an aggregate by its text and a column by its name, so they are rebuilt, and that
   * needs no asking.
   *
   * @param columns gives those that a table has now
   */
  public static Set<TableName> rebuilt(
      Pipeline pipeline, Catalog before, Function<TableName, Optional<RowSchema>> columns) {
    Map<TableName, TableName> due = due(pipeline, before);
    Set<TableName> tables = new HashSet<>();
    for (GoldTable table : pipeline.tables(GoldTable.class)) {
      Catalog.Entry entry =
          before.tables().get(Catalog.key(due.getOrDefault(table.name(), table.name())));
      String now = new FormerSpelling(due, true).fingerprint(table, pipeline.timezone());
      if (entry == null || !now.equals(entry.fingerprint())) {
        continue;
      }
      boolean inExpression =
          !now.equals(new FormerSpelling(due, false).fingerprint(table, pipeline.timezone()));
      boolean inColumn =
          table.measures().isEmpty()
              && table.joins().stream()
                  .flatMap(join -> Stream.ofNullable(due.get(join.table())))
                  .anyMatch(
                      former ->
                          columns
                              .apply(table.name())
                              .filter(had -> Join.namesColumnAfter(former, had))
                              .isPresent());
      if (inExpression || inColumn) {
        tables.add(table.name());
      }
    }
    return tables;
  }

  /** The catalog with these tables dropped, and their removal still to be finished. */
  public static Catalog drop(Catalog before, Collection<String> tables) {
    Catalog catalog = before;
    Set<String> unfinished = new HashSet<>(before.amendments().unfinishedDrops());
    for (String table : tables) {
      String key = DroppedKey.next(table, catalog.tables().keySet());
      catalog = move(catalog, table, key);
      unfinished.add(key);
    }
    return catalog.with(catalog.amendments().withUnfinishedDrops(unfinished));
  }

  public static boolean isChangeFeed(Catalog.Entry entry) {
    return new Outline(entry.outline()).get(Outline.KIND).equals("changes");
  }

  private static Map<TableName, TableName> due(Pipeline pipeline, Catalog catalog) {
    Map<TableName, TableName> due = new LinkedHashMap<>();
    pipeline
        .formerNames()
        .forEach(
            (table, former) -> {
              String old = Catalog.key(former);
              boolean testMoves =
                  catalog.removedTests(pipeline).contains(old)
                      && !catalog.tables().containsKey(Catalog.key(table));
              if (!testMoves && !catalog.leftBehind(pipeline).contains(old)) {
                return;
              }
              if (catalog.tables().containsKey(Catalog.key(table))) {
                throw new PipelineException(
                    pipeline.table(table).place(),
                    ("%1$s has already been made under its own name, so it cannot take over %2$s. Nothing was changed. To keep %1$s,"
                            + " remove was. To keep the rows of %2$s, give the table that name again, run \"medallion drop %3$s %1$s --yes\", and then rename it with was.")
                        .formatted(table, former, pipeline.file().getFileName()));
              }
              due.put(table, former);
            });
    return due;
  }

  /** It counts as a replay, so that the meta tables are written again with the new name. */
  private static Catalog move(Catalog catalog, String from, String to) {
    Map<String, Catalog.Entry> entries = new HashMap<>();
    catalog
        .tables()
        .forEach(
            (key, entry) -> {
              Map<String, Integer> inputs = new HashMap<>();
              entry
                  .inputs()
                  .forEach(
                      (input, generation) ->
                          inputs.put(input.equals(from) ? to : input, generation));
              entries.put(
                  key.equals(from) ? to : key,
                  entry.describedBy(
                      entry.fingerprint(),
                      inputs,
                      new Outline(entry.outline()).renaming(from, to).facts()));
            });
    Map<String, String> stored = new HashMap<>(catalog.amendments().storedNames());
    stored.remove(from);
    stored.put(to, catalog.amendments().storedName(from));
    return new Catalog(
        catalog.version(),
        catalog.replays() + 1,
        entries,
        catalog.amendments().withStoredNames(stored));
  }

  private static Catalog.Entry respelled(
      Catalog.Entry entry, TableDefinition table, FormerSpelling spelling, ZoneId zone) {
    return spelling.fingerprint(table, zone).equals(entry.fingerprint())
        ? entry.describedBy(table.fingerprint(), entry.inputs(), entry.outline())
        : entry;
  }

  /** A new table whose name another was made with is stored under one such as silver.trips.n2. */
  private static Catalog withNewNames(Pipeline pipeline, Catalog catalog) {
    Map<String, String> stored = new HashMap<>(catalog.amendments().storedNames());
    for (TableDefinition table : pipeline.tablesAndTests()) {
      String key = Catalog.key(table.name());
      if (!catalog.tables().containsKey(key)) {
        for (int n = 2; catalog.storedAs(stored.getOrDefault(key, key)).isPresent(); n++) {
          stored.put(key, key + ".n" + n);
        }
      }
    }
    return catalog.with(catalog.amendments().withStoredNames(stored));
  }
}

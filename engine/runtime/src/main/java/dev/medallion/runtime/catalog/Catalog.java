package dev.medallion.runtime.catalog;

import static java.util.Objects.requireNonNull;

import dev.medallion.pipeline.BronzeTable;
import dev.medallion.pipeline.ChangesTable;
import dev.medallion.pipeline.Layer;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.TableDefinition;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.internal.amendments.Amendments;
import dev.medallion.runtime.internal.amendments.DroppedKey;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.FormatVersion;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * The generation of every table that the pipeline has ever had, by name in lower case.
 *
 * @param replays how often a generation has been retired, which makes some meta rows obsolete
 */
public record Catalog(int version, int replays, Map<String, Entry> tables, Amendments amendments) {
  public static final FormatVersion FORMAT = new FormatVersion("pipeline's catalog", 4);
  public static final Catalog EMPTY = new Catalog(FORMAT.current(), 0, Map.of());

  /**
   * One generation of a table.
   *
   * @param partitions how many tasks share its work. Its topic has as many partitions, unless it is
   *     a bronze table
   * @param inputs the generation that it reads of each table
   * @param outline the parts of its definition that its state depends on, by which a later
   *     definition is judged; empty in a catalog of version 1
   * @param byCores whether the cores chose its partitions, and a run may rebuild it with fewer
   */
  public record Entry(
      int generation,
      String fingerprint,
      int partitions,
      Map<String, Integer> inputs,
      Map<String, String> outline,
      boolean byCores) {
    public Entry(
        int generation,
        String fingerprint,
        int partitions,
        Map<String, Integer> inputs,
        Map<String, String> outline) {
      this(generation, fingerprint, partitions, inputs, outline, false);
    }

    public Entry(int generation, String fingerprint, int partitions, Map<String, Integer> inputs) {
      this(generation, fingerprint, partitions, inputs, Map.of());
    }

    /** The same generation, with its definition described anew. */
    public Entry describedBy(
        String newFingerprint, Map<String, Integer> newInputs, Map<String, String> newOutline) {
      return new Entry(generation, newFingerprint, partitions, newInputs, newOutline, byCores);
    }

    /** A bronze topic has one, which keeps the order of arrival. */
    int topicPartitions(TableName table) {
      return table.layer() == Layer.BRONZE ? 1 : partitions;
    }
  }

  public Catalog {
    tables = Map.copyOf(tables);
  }

  public Catalog(int version, int replays, Map<String, Entry> tables) {
    this(version, replays, tables, Amendments.NONE);
  }

  public Catalog with(Amendments other) {
    return new Catalog(version, replays, tables, other);
  }

  /** The name under which a table's topics, ledger entries and amendments are stored. */
  public String storedName(TableName table) {
    return amendments.storedName(key(table));
  }

  /** The key of the table that is stored under a name. */
  public Optional<String> storedAs(String storedName) {
    return amendments.storedNames().entrySet().stream()
        .filter(table -> table.getValue().equals(storedName))
        .map(Map.Entry::getKey)
        .filter(tables::containsKey)
        .findFirst()
        .or(
            () ->
                Optional.of(storedName)
                    .filter(
                        key ->
                            tables.containsKey(key) && !amendments.storedNames().containsKey(key)));
  }

  /** The tables that the pipeline file no longer has, and that have not been dropped. */
  public List<String> leftBehind(Pipeline pipeline) {
    return tables.keySet().stream()
        .filter(table -> !DroppedKey.is(table) && !isTest(table) && pipeline.find(table).isEmpty())
        .sorted()
        .toList();
  }

  /** The queries of the tests that the pipeline file no longer has. */
  public List<String> removedTests(Pipeline pipeline) {
    return tables.keySet().stream()
        .filter(table -> !DroppedKey.is(table) && isTest(table))
        .filter(table -> TableName.parse(table).flatMap(pipeline::testOf).isEmpty())
        .sorted()
        .toList();
  }

  /** Whether a key is that of a test's query. */
  public static boolean isTest(String key) {
    return key.startsWith(Layer.TESTS + ".");
  }

  /**
   * The pipeline as it must be planned: a source that has once taken rows back always may, and
   * state knows a renamed table by its first name.
   */
  public Pipeline applyTo(Pipeline pipeline) {
    return applyTo(pipeline, source -> false);
  }

  /** The same, where more sources are known to take rows back. */
  public Pipeline applyTo(Pipeline pipeline, Predicate<BronzeTable> alsoTakesRowsBack) {
    Map<TableName, TableName> stored = new HashMap<>();
    for (TableDefinition table : pipeline.tablesAndTests()) {
      String name = amendments.storedNames().get(key(table.name()));
      if (name != null) {
        stored.put(table.name(), TableName.parse(name).orElseThrow());
      }
    }
    return pipeline.withTables(
        pipeline.tables().stream()
            .map(
                table ->
                    table instanceof BronzeTable bronze
                            && (takesRowsBack(bronze) || alsoTakesRowsBack.test(bronze))
                        ? bronze.takingRowsBack()
                        : table)
            .toList(),
        stored);
  }

  /**
   * Whether a table was made from a source whose rows only came, and whose keys now take some back.
   */
  public boolean startsTakingRowsBack(TableDefinition table) {
    return table instanceof BronzeTable bronze
        && bronze.takesRowsBack()
        && !takesRowsBack(bronze)
        && tables.containsKey(key(table.name()));
  }

  /** A table's name as the catalog spells it. */
  public static String key(TableName table) {
    return Column.fold(table.toString());
  }

  /** These tables and all that they are made from, where {@code inputs} says what each reads. */
  public static Set<String> withAllAbove(
      Collection<String> tables, Function<String, Collection<String>> inputs) {
    Set<String> found = new TreeSet<>(tables);
    Deque<String> open = new ArrayDeque<>(tables);
    while (!open.isEmpty()) {
      inputs.apply(open.pop()).stream().filter(found::add).forEach(open::push);
    }
    return found;
  }

  public Entry entry(TableName table) {
    return requireNonNull(tables.get(key(table)), table::toString);
  }

  /**
   * The generations for this pipeline file. It does not ask whether old rows can be kept.
   *
   * @param holdsRows whether a table of this catalog has ever had a row
   * @throws PipelineException when a table with rows has changed and the revision does not cover it
   */
  public Catalog revise(Pipeline pipeline, Revision revision, Predicate<TableName> holdsRows) {
    return revise(pipeline, revision, holdsRows, 1, warning -> {});
  }

  /** The same on a machine whose cores may decide how many partitions a new generation has. */
  public Catalog revise(
      Pipeline pipeline,
      Revision revision,
      Predicate<TableName> holdsRows,
      int cores,
      Consumer<String> warnings) {
    Set<TableName> replayed = pipeline.withAllBelow(revision.replay());
    Partitioning partitioning =
        new Partitioning(
            pipeline,
            cores,
            this,
            table ->
                hasChanged(table)
                    && !replayed.contains(table.name())
                    && holdsRows.test(table.name()));
    Map<String, Entry> revised = new HashMap<>(tables);
    List<TableDefinition> changed = new ArrayList<>();
    boolean retired = false;
    for (TableDefinition table : pipeline.tablesAndTests()) {
      Entry old = tables.get(key(table.name()));
      Entry next = firstGeneration(partitioning, table, revised);
      if (old != null) {
        boolean differs = hasChanged(table);
        boolean rebuilt =
            revision.replay().contains(table.name())
                || readsRetiredInput(old, next)
                || (isTest(key(table.name())) && (differs || !old.inputs().equals(next.inputs())))
                || startsTakingRowsBack(table)
                || (differs && revision.keepOldRows() && outgrown(old, table, revised))
                || (differs && !holdsRows.test(table.name()));
        Optional<String> tooWide =
            rebuilt ? Optional.empty() : partitioning.rebuildReason(table.name(), old);
        if (rebuilt || tooWide.isPresent()) {
          tooWide.ifPresent(warnings);
          next = withGeneration(next, old.generation() + 1, next.partitions(), next.byCores());
          retired = true;
        } else {
          partitioning.orderWarning(table.name(), old).ifPresent(warnings);
          next =
              withGeneration(
                  next,
                  old.generation(),
                  old.partitions(),
                  partitioning.staysByCores(table.name(), old));
          if (differs && !revision.keepOldRows() && !(table instanceof ChangesTable)) {
            changed.add(table);
          }
        }
      }
      revised.put(key(table.name()), next);
    }
    if (!changed.isEmpty()) {
      throw definitionsChanged(pipeline, changed);
    }
    Set<String> takingRowsBack =
        pipeline.tables(BronzeTable.class).stream()
            .filter(BronzeTable::takesRowsBack)
            .map(table -> storedName(table.name()))
            .collect(Collectors.toSet());
    return new Catalog(
        FORMAT.current(),
        retired ? replays + 1 : replays,
        revised,
        amendments.withTakingRowsBack(takingRowsBack));
  }

  private boolean hasChanged(TableDefinition table) {
    Entry old = tables.get(key(table.name()));
    return old != null && !old.fingerprint().equals(table.fingerprint());
  }

  private boolean takesRowsBack(BronzeTable table) {
    return amendments.takingRowsBack().contains(storedName(table.name()));
  }

  private static Entry withGeneration(
      Entry definition, int generation, int partitions, boolean byCores) {
    return new Entry(
        generation, definition.fingerprint(), partitions, definition.inputs(), Map.of(), byCores);
  }

  /** An input is retired by a replay, or by a drop after which a new table has taken its name. */
  private static boolean readsRetiredInput(Entry old, Entry next) {
    boolean madeAgain =
        old.inputs().keySet().stream()
            .filter(DroppedKey::is)
            .map(DroppedKey::table)
            .anyMatch(next.inputs()::containsKey);
    return madeAgain
        || next.inputs().entrySet().stream()
            .anyMatch(
                now ->
                    !old.inputs()
                        .getOrDefault(now.getKey(), now.getValue())
                        .equals(now.getValue()));
  }

  /**
   * Old rows cannot be kept under a new input that has more partitions than the table has tasks.
   */
  private static boolean outgrown(Entry old, TableDefinition table, Map<String, Entry> earlier) {
    return table.inputs().stream()
        .anyMatch(
            input ->
                requireNonNull(earlier.get(key(input))).topicPartitions(input) > old.partitions());
  }

  private static Entry firstGeneration(
      Partitioning partitioning, TableDefinition table, Map<String, Entry> earlier) {
    int ofInputs = 1;
    Map<String, Integer> inputs = new HashMap<>();
    for (TableName input : table.inputs()) {
      Entry read = requireNonNull(earlier.get(key(input)));
      inputs.put(key(input), read.generation());
      ofInputs = Math.max(ofInputs, read.topicPartitions(input));
    }
    int partitions = partitioning.of(table, ofInputs);
    return new Entry(
        1,
        table.fingerprint(),
        partitions,
        inputs,
        Map.of(),
        partitioning.followsCores() && partitions > ofInputs);
  }

  private static PipelineException definitionsChanged(
      Pipeline pipeline, List<TableDefinition> changed) {
    List<String> names = changed.stream().map(table -> table.name().toString()).toList();
    Path file = pipeline.file().getFileName();
    return new PipelineException(
        changed.get(0).place(),
        """
        the definition of %s has changed since its rows were made. There are two ways on:
          medallion replay %s --table %s   rebuilds it, and the tables below it, by the new definition
          medallion run %s --keep-old-rows   applies the new definition to new rows only%s"""
            .formatted(
                String.join(" and ", names),
                file,
                String.join(" --table ", names),
                file,
                changed.stream().anyMatch(table -> table.view() != null)
                    ? ", unless a view's query has changed"
                    : ""));
  }
}

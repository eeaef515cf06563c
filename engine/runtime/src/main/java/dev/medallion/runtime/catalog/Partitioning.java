package dev.medallion.runtime.catalog;

import static java.util.Objects.requireNonNull;

import dev.medallion.pipeline.BronzeTable;
import dev.medallion.pipeline.Layer;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.SilverTable;
import dev.medallion.pipeline.TableDefinition;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.plan.internal.Aggregate;
import dev.medallion.pipeline.plan.internal.Dedup;
import dev.medallion.pipeline.plan.internal.Expect;
import dev.medallion.pipeline.plan.internal.LogicalPlan;
import dev.medallion.pipeline.plan.internal.LogicalPlans;
import dev.medallion.pipeline.plan.internal.Watermark;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * How many partitions a table's new generation has. That is {@code kafka.partitions} if it is
 * given. If not, on the embedded broker, the cores decide wherever that cannot change a result.
 * When an edit makes a result depend on their choice, the table is rebuilt with one partition.
 */
final class Partitioning {
  /** With fewer, the topics between stages cost more than the tasks gain. */
  private static final int FEWEST = 4;

  /** With more, the tasks that all rows pass set the pace. */
  private static final int MOST = 8;

  private final Pipeline pipeline;
  private final LogicalPlans plans;
  private final Catalog before;

  /** Whether the count is left to the cores. */
  private final boolean isOpen;

  private final int byCores;

  /** Rebuilding one of these would replace rows that an earlier definition made. */
  private final Set<String> atOrAboveOldRows = new HashSet<>();

  /** A table with such rows has just gained these, and keeps the tasks that it has. */
  private final Set<String> newAboveOldRows = new HashSet<>();

  /**
   * For each table that must have one partition, the table at or below it whose result needs that.
   */
  private final Map<TableName, TableName> neededInOrderBy = new HashMap<>();

  /** {@code keepsOldRows} is true of a table that has rows, has changed and is not replayed. */
  Partitioning(
      Pipeline pipeline, int cores, Catalog before, Predicate<TableDefinition> keepsOldRows) {
    this.before = before;
    this.pipeline = pipeline;
    this.plans = new LogicalPlans(pipeline);
    // The tables run side by side anyway, so each has only its share of the cores.
    int share = cores / Math.max(1, pipeline.tables().size());
    this.isOpen = pipeline.kafka().bootstrap() == null && !pipeline.kafka().partitionsGiven();
    this.byCores = isOpen && share >= FEWEST ? Math.min(share, MOST) : 1;
    for (TableDefinition table : pipeline.tables()) {
      plans.find(table).ifPresent(this::noteOrder);
    }
    pipeline.tables().stream().filter(keepsOldRows).forEach(this::noteOldRows);
  }

  /** Whether the counts above one that {@link #of} gives come from the cores. */
  boolean followsCores() {
    return byCores > 1;
  }

  /** A table has no fewer than its inputs' topics, and other than keyed ones have no more. */
  int of(TableDefinition table, int ofInputs) {
    if (!(table instanceof BronzeTable)
        && plans.find(table).filter(LogicalPlan::isKeyed).isEmpty()) {
      return ofInputs;
    }
    if (!followsCores()) {
      return Math.max(ofInputs, pipeline.kafka().partitions());
    }
    boolean staysSmall =
        needsOnePartition(table.name())
            || !canBeRebuilt(table.name())
            || Catalog.isTest(Catalog.key(table.name()));
    return Math.max(ofInputs, staysSmall ? 1 : byCores);
  }

  /**
   * Whether a generation that the cores spread could still be rebuilt unasked, with no row changed
   * or lost. Once it could not, its count is treated as one that the user gave.
   */
  boolean staysByCores(TableName table, Catalog.Entry kept) {
    return kept.byCores() && canBeRebuilt(table);
  }

  /** Why a generation that the cores spread must now give way to one with fewer partitions. */
  Optional<String> rebuildReason(TableName table, Catalog.Entry kept) {
    if (!isOpen || !staysByCores(table, kept) || !needsOnePartition(table)) {
      return Optional.empty();
    }
    return Optional.of(
        ("%s was spread over %d partitions for this machine's cores, and a table at or below it now needs one."
                + " So it and the tables below it are rebuilt once, from the topics.")
            .formatted(table, kept.partitions()));
  }

  /** For a table that keeps several partitions though a new or changed table needs one. */
  Optional<String> orderWarning(TableName table, Catalog.Entry kept) {
    TableName reader = neededInOrderBy.get(table);
    if (!isOpen || reader == null || kept.partitions() == 1) {
      return Optional.empty();
    }
    Catalog.Entry was = before.tables().get(Catalog.key(reader));
    if (was != null && was.fingerprint().equals(pipeline.table(reader).fingerprint())) {
      return Optional.empty();
    }
    return Optional.of(
        ("%1$s depends on the order of arrival, but %2$s keeps its %3$d partitions, and that order only within each."
                + " \"medallion replay %4$s --table %2$s\" rebuilds it with one.")
            .formatted(reader, table, kept.partitions(), pipeline.file().getFileName()));
  }

  private boolean needsOnePartition(TableName table) {
    return table.layer() != Layer.BRONZE
        && (neededInOrderBy.containsKey(table) || newAboveOldRows.contains(Catalog.key(table)));
  }

  /** A bronze table never has to be, since nothing depends on its tasks. */
  private boolean canBeRebuilt(TableName table) {
    return table.layer() == Layer.BRONZE
        || (pipeline.kafka().retention() == null && !atOrAboveOldRows.contains(Catalog.key(table)));
  }

  private void noteOldRows(TableDefinition table) {
    List<String> own = List.of(Catalog.key(table.name()));
    Set<String> then =
        Catalog.withAllAbove(
            own, key -> requireNonNull(before.tables().get(key)).inputs().keySet());
    atOrAboveOldRows.addAll(then);
    Catalog.withAllAbove(
            own, key -> pipeline.named(key).inputs().stream().map(Catalog::key).toList())
        .stream()
        .filter(key -> !then.contains(key))
        .forEach(newAboveOldRows::add);
  }

  /**
   * Which rows are late, which come before a stop, and how changes follow each other all depend on
   * the table's own partitions. Which duplicate stays depends only on those of its inputs.
   */
  private void noteOrder(LogicalPlan plan) {
    TableName table = plan.table().name();
    boolean stops =
        Stream.concat(
                plan.root().nodes(Expect.class).stream().map(Expect::rules),
                plan.root().nodes(Aggregate.class).stream().map(Aggregate::rules))
            .flatMap(List::stream)
            .anyMatch(rule -> rule.action() == SilverTable.Action.FAIL);
    boolean dedups = plan.find(Dedup.class).isPresent();
    // A view's own dedup reads the rows of its query, which has the view's partitions.
    if (stops
        || plan.find(Watermark.class).isPresent()
        || plan.root().changes() != null
        || (dedups && plan.table().view() != null)) {
      keepInOrder(table, table);
    } else if (dedups) {
      plan.table().inputs().forEach(input -> keepInOrder(input, table));
    }
  }

  /** A bronze table's topic has one partition however many tasks type its rows. */
  private void keepInOrder(TableName table, TableName reader) {
    if (table.layer() != Layer.BRONZE && neededInOrderBy.putIfAbsent(table, reader) == null) {
      pipeline.table(table).inputs().forEach(input -> keepInOrder(input, reader));
    }
  }
}

package dev.medallion.runtime.catalog;

import dev.medallion.pipeline.BronzeTable;
import dev.medallion.pipeline.Layer;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.PipelineException;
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
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * How many partitions a table's new generation has. That is {@code kafka.partitions} if it is
 * given. If not, on the embedded broker, the cores decide wherever that cannot change a result.
 */
final class Partitioning {
  /** With fewer, the topics between stages cost more than the tasks gain. */
  private static final int FEWEST = 4;

  /** With more, the tasks that all rows pass set the pace. */
  private static final int MOST = 8;

  private final Pipeline pipeline;
  private final LogicalPlans plans;
  private final int byCores;

  /**
   * For each table that must have one partition, the table at or below it whose result needs that.
   */
  private final Map<TableName, TableName> neededInOrderBy = new HashMap<>();

  Partitioning(Pipeline pipeline, int cores) {
    this.pipeline = pipeline;
    this.plans = new LogicalPlans(pipeline);
    // The tables run side by side anyway, so each has only its share of the cores.
    int share = cores / Math.max(1, pipeline.tables().size());
    boolean isOpen = pipeline.kafka().bootstrap() == null && !pipeline.kafka().partitionsGiven();
    this.byCores = isOpen && share >= FEWEST ? Math.min(share, MOST) : 1;
    for (TableDefinition table : pipeline.tables()) {
      plans.find(table).ifPresent(this::noteOrder);
    }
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
        neededInOrderBy.containsKey(table.name()) || Catalog.isTest(Catalog.key(table.name()));
    return Math.max(ofInputs, staysSmall ? 1 : byCores);
  }

  /** Refuses to keep partitions that the cores chose, once a result would depend on them. */
  void checkKept(TableDefinition table, Catalog.Entry kept) {
    TableName reader = neededInOrderBy.get(table.name());
    if (reader == null || !kept.byCores() || pipeline.kafka().partitionsGiven()) {
      return;
    }
    throw new PipelineException(
        pipeline.table(reader).place(),
        ("%1$s needs its rows in the order of arrival, but %2$s was spread over %3$d partitions for the"
                + " cores of the machine that made it. \"medallion replay %4$s --table %2$s\" rebuilds it with one.")
            .formatted(reader, table.name(), kept.partitions(), pipeline.file().getFileName()));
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

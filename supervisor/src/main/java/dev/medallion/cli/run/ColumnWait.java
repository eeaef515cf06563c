package dev.medallion.cli.run;

import dev.medallion.pipeline.GoldTable;
import dev.medallion.pipeline.TableDefinition;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.internal.registry.TableSchemas;
import dev.medallion.runtime.kafka.KafkaFailure;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.RowSchema;
import dev.medallion.schemas.Unreachable;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/**
 * Puts off the start of a union, join or view until its inputs have columns. A table that knows all
 * their types from the start never has to widen a column, and a new view need not be rebuilt.
 */
final class ColumnWait {
  private static final Duration WAIT_FOR_COLUMNS = Duration.ofSeconds(10);
  private static final Duration START_OF_A_VIEW = Duration.ofSeconds(5);

  private final Deployment deployment;
  private final TableDefinition table;

  /** The inputs whose columns it would like to know before it starts, and does not know yet. */
  private final List<TableName> withoutColumns;

  ColumnWait(Deployment deployment, TableDefinition table) {
    this.deployment = deployment;
    this.table = table;
    this.withoutColumns =
        new ArrayList<>(
            table.inputs().size() > 1 || table.view() != null ? table.inputs() : List.of());
  }

  /** Whether a continuous run should put off the start, which has been due since then. */
  boolean putsOffStart(Instant since) {
    return areMissing() && deployment.clock().instant().isBefore(since.plus(longestWait()));
  }

  /** Whether an input that it waits for has no schema yet. */
  boolean areMissing() {
    try {
      withoutColumns.removeIf(this::hasColumns);
      return !withoutColumns.isEmpty();
    } catch (Unreachable | KafkaFailure away) {
      // The table's keeper will meet the same failure, and retries it.
      return false;
    }
  }

  private boolean hasColumns(TableName input) {
    return deployment
        .schemas()
        .latest(deployment.topics().of(input))
        .filter(
            schema -> !(mayAwaitTypes(deployment.pipeline().table(input), schema) && isNewView()))
        .isPresent();
  }

  /** A gold table names its columns as it starts, and learns their types from its first row. */
  static boolean mayAwaitTypes(TableDefinition table, RowSchema schema) {
    return table instanceof GoldTable
        && table.view() == null
        && schema.columns().stream().anyMatch(column -> column.type().equals(ColumnType.VOID));
  }

  private Duration longestWait() {
    return WAIT_FOR_COLUMNS.plus(START_OF_A_VIEW.multipliedBy(viewsAbove(table)));
  }

  /** How many views start one after another before this table's inputs all have their columns. */
  private int viewsAbove(TableDefinition below) {
    return below.inputs().stream()
        .map(deployment.pipeline()::table)
        .mapToInt(input -> viewsAbove(input) + (input.view() == null ? 0 : 1))
        .max()
        .orElse(0);
  }

  boolean isNewView() {
    return table.view() != null
        && new TableSchemas(table.name(), deployment.topics(), deployment.schemas())
            .latest(TableSchemas.Use.BASIS)
            .isEmpty();
  }
}

package dev.medallion.operators.internal;

import static java.util.Objects.requireNonNull;

import dev.medallion.operators.internal.core.OperatorFactory;
import dev.medallion.operators.internal.view.KeyedOperators;
import dev.medallion.operators.internal.view.QueryStep;
import dev.medallion.pipeline.BronzeTable;
import dev.medallion.pipeline.ChangesTable;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.TableDefinition;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.TableTest;
import dev.medallion.pipeline.internal.relation.InputSchema;
import dev.medallion.pipeline.internal.relation.Lists;
import dev.medallion.pipeline.internal.relation.Relation;
import dev.medallion.pipeline.internal.relation.TableScan;
import dev.medallion.pipeline.internal.view.QueryPlan;
import dev.medallion.pipeline.internal.view.RelationText;
import dev.medallion.pipeline.plan.PipelineCheck;
import dev.medallion.pipeline.plan.Shape;
import dev.medallion.pipeline.plan.internal.BoundPlan;
import dev.medallion.pipeline.plan.internal.Field;
import dev.medallion.pipeline.plan.internal.LogicalPlan;
import dev.medallion.pipeline.plan.internal.LogicalPlans;
import dev.medallion.pipeline.plan.internal.PlanNode;
import dev.medallion.pipeline.plan.internal.QueryTraits;
import dev.medallion.pipeline.plan.internal.Scan;
import dev.medallion.pipeline.plan.internal.Traits;
import dev.medallion.runtime.catalog.Topics;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.RowSchema;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * What {@code explain} prints: a table's operators in the order that a row meets them, and its
 * tests.
 */
public final class Explanation {
  private final List<String> lines = new ArrayList<>();

  private final boolean isView;

  private Explanation(boolean isView) {
    this.isView = isView;
  }

  /**
   * As a first run of this pipeline file would make the table.
   *
   * @throws PipelineException when {@code check} would refuse the file
   */
  public static String of(Pipeline pipeline, TableDefinition table) {
    return of(pipeline, table, input -> Optional.empty());
  }

  /**
   * A view is planned over the columns that its tables are {@code stored} with, where they have
   * any.
   */
  public static String of(
      Pipeline pipeline, TableDefinition table, Function<TableName, Optional<RowSchema>> stored) {
    Map<TableName, Shape> shapes = PipelineCheck.shapes(pipeline, warning -> {});
    Map<TableName, RowSchema> columns = new HashMap<>();
    shapes.forEach((name, shape) -> columns.put(name, shape.schema()));
    Topics topics = Topics.planned(pipeline);
    LogicalPlans plans = new LogicalPlans(pipeline);
    Explanation text = new Explanation(table.view() != null);
    text.addHeading(
        table.name(), plans.traits(table.name()), topics.partitions(table.name()).size());
    LogicalPlan plan = plans.find(table).orElse(null);
    if (plan == null) {
      text.lines.add("  It has no operators: " + howItIsMade(table));
      if (table instanceof BronzeTable && topics.partitionCount(table.name()) > 1) {
        text.lines.add(
            "  %d tasks type its rows, and one puts them in the order of arrival again."
                .formatted(topics.partitionCount(table.name())));
      }
    } else {
      if (table.view() != null) {
        QueryPlan query = queryOf(pipeline, table, shapes, stored);
        text.addQuery(query, plans, topics.partitionCount(table.name()) > 1);
        columns.put(
            table.name(),
            RowSchema.of(
                Lists.map(query.columns().names(), name -> new Column(name, ColumnType.VOID))));
      }
      BoundPlan bound =
          plan.bind(0, scan -> new InputSchema(requireNonNull(columns.get(scan.table())), true));
      new Planner(plan, topics)
          .factories()
          .forEach((node, factory) -> text.addOperator(node, factory, bound));
    }
    for (TableTest test : pipeline.tests()) {
      if (test.table().equals(table.name())) {
        text.lines.add("test %s, else %s: %s".formatted(test.name(), test.action(), test.rule()));
        TableDefinition query = test.query();
        if (query == null) {
          text.lines.add(
              "  It has no operators: the table's history tells when its last row came.");
        } else if (query.view() == null) {
          text.lines.add("  It has no operators: " + howItIsMade(query));
        } else {
          text.addQuery(
              queryOf(pipeline, query, shapes, stored),
              plans,
              topics.partitionCount(query.name()) > 1);
        }
      }
    }
    return String.join("\n", text.lines);
  }

  private static QueryPlan queryOf(
      Pipeline pipeline,
      TableDefinition table,
      Map<TableName, Shape> shapes,
      Function<TableName, Optional<RowSchema>> stored) {
    Function<TableName, InputSchema> declared =
        input ->
            new InputSchema(requireNonNull(shapes.get(input)).schema(), shapes.get(input).open());
    Map<TableName, InputSchema> known = new HashMap<>();
    table
        .inputs()
        .forEach(
            input ->
                stored
                    .apply(input)
                    .ifPresent(columns -> known.put(input, new InputSchema(columns, false))));
    try {
      return QueryPlan.of(
          table, pipeline, input -> known.getOrDefault(input, declared.apply(input)));
    } catch (PipelineException storedByAnEarlierDefinition) {
      return QueryPlan.of(table, pipeline, declared);
    }
  }

  /** Each step has a number, by which one that has several inputs names them. */
  private void addQuery(QueryPlan query, LogicalPlans plans, boolean hasStages) {
    if (query.guessed()) {
      lines.add(
          "  Its tables have no columns yet, so it is a guess which of them has which. Explain it again after a run.");
    }
    for (QueryStep step : QueryStep.of(query.root()).all().toList()) {
      Relation relation = step.relation();
      if (hasStages && step.isKeyed()) {
        add("Exchange", "by key, to stage " + QueryStep.stageName(step.stage()));
      }
      String inputs =
          step.inputs().size() < 2
              ? ""
              : "of "
                  + String.join(
                      " and ", Lists.map(step.inputs(), input -> "[" + input.number() + "]"))
                  + ": ";
      add(
          RelationText.name(relation),
          "[%d] %s%s".formatted(step.number(), inputs, RelationText.describe(relation)));
      boolean onlyAppends =
          relation.inputs().stream()
              .allMatch(
                  input ->
                      QueryTraits.onlyAppends(input, table -> plans.traits(table).appendOnly()));
      addReadsAndKeeps(
          RelationText.names(relation instanceof TableScan ? relation.output() : relation.reads()),
          KeyedOperators.keeps(relation, onlyAppends));
    }
  }

  private void addHeading(TableName table, Traits traits, int partitions) {
    List<String> key = traits.uniqueKey();
    lines.add(
        "%s: %s%s, %d partition%s"
            .formatted(
                table,
                traits.appendOnly() ? "rows are only appended" : "rows may change or go",
                key == null
                    ? ""
                    : key.isEmpty() ? ", one row" : ", unique by (" + String.join(", ", key) + ")",
                partitions,
                partitions == 1 ? "" : "s"));
  }

  private void addOperator(PlanNode node, OperatorFactory factory, BoundPlan bound) {
    factory.stage().ifPresent(stage -> add("Exchange", "by key, to stage " + stage));
    add(
        node.getClass().getSimpleName(),
        node instanceof Scan && isView ? "the rows of the query" : node.describe());
    addReadsAndKeeps(
        bound.reads(node).stream().map(Field::name).distinct().collect(Collectors.joining(", ")),
        factory.keeps(bound));
  }

  private void addReadsAndKeeps(String reads, String keeps) {
    if (!reads.isEmpty()) {
      add("", "reads: " + reads);
    }
    add("", "keeps: " + keeps);
  }

  private void add(String operator, String text) {
    // An expression may be written over several lines.
    lines.add("  %-10s %s".formatted(operator, text.strip().replaceAll("\\s*\\R\\s*", " ")));
  }

  private static String howItIsMade(TableDefinition table) {
    if (table instanceof ChangesTable changes) {
      return changes.of() + " writes each of its changes here, and keeps their count.";
    }
    return table instanceof BronzeTable
        ? "bronze gives each row of its source the table's types, and keeps only those types."
        : "DuckDB recomputes it whole whenever a table that it reads has changed, and keeps nothing.";
  }
}

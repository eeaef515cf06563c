package dev.medallion.pipeline.plan;

import static java.util.Objects.requireNonNull;

import dev.medallion.pipeline.BronzeTable;
import dev.medallion.pipeline.ChangesTable;
import dev.medallion.pipeline.GoldTable;
import dev.medallion.pipeline.Layer;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.SqlTable;
import dev.medallion.pipeline.TableDefinition;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.TableTest;
import dev.medallion.pipeline.internal.view.QueryPlan;
import dev.medallion.pipeline.plan.internal.LakeColumns;
import dev.medallion.pipeline.plan.internal.LogicalPlans;
import dev.medallion.pipeline.plan.internal.Write;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.Lineage;
import dev.medallion.schemas.MedallionException;
import dev.medallion.schemas.RowSchema;
import dev.medallion.schemas.internal.Widening;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;

/** Finds all that is wrong with a pipeline's tables and can be known without data. */
public final class PipelineCheck {

  private final Pipeline pipeline;
  private final LogicalPlans plans;
  private final Consumer<String> warnings;

  private PipelineCheck(Pipeline pipeline, Consumer<String> warnings) {
    this.pipeline = pipeline;
    this.plans = new LogicalPlans(pipeline);
    this.warnings = warnings;
  }

  /**
   * Compiles every table against the declared bronze schemas.
   *
   * @return the columns that each table is sure to have, with no type yet where only data can tell;
   *     none for a {@code sql} table
   * @throws PipelineException with a line for each wrong table, and for each mistake in a view
   */
  public static Map<TableName, RowSchema> check(Pipeline pipeline) {
    Map<TableName, RowSchema> schemas = new LinkedHashMap<>();
    shapes(pipeline, warning -> {}).forEach((table, shape) -> schemas.put(table, shape.schema()));
    schemas.keySet().removeIf(table -> table.layer() == Layer.TESTS);
    return schemas;
  }

  /** The same. {@code warnings} hears of what is allowed, but probably not meant. */
  public static Map<TableName, Shape> shapes(Pipeline pipeline, Consumer<String> warnings) {
    PipelineCheck check =
        new PipelineCheck(pipeline, warning -> warnings.accept(pipeline.secrets().hide(warning)));
    List<String> problems = new ArrayList<>();
    Map<TableName, Shape> shapes =
        check.all(source -> Optional.empty(), (table, problem) -> problems.add(problem));
    if (!problems.isEmpty()) {
      throw new PipelineException(pipeline.secrets().hide(String.join("\n", problems)));
    }
    return shapes;
  }

  /**
   * What would stop the views if no source had more columns than {@code loaded} gives it. It is for
   * a pipeline that has passed {@link #check}.
   */
  public static List<String> viewProblemsOver(
      Pipeline pipeline, Function<TableName, Optional<RowSchema>> loaded) {
    List<String> problems = new ArrayList<>();
    new PipelineCheck(pipeline, warning -> {})
        .all(
            loaded,
            (table, problem) -> {
              if (table.view() != null) {
                problems.addAll(pipeline.secrets().hide(problem).lines().toList());
              }
            });
    return problems;
  }

  /**
   * The columns that a table's definition gives it, over inputs of these shapes.
   *
   * @throws PipelineException when it does not fit them
   */
  public static Shape shape(
      TableDefinition table, Function<TableName, Shape> inputs, Pipeline pipeline) {
    return new PipelineCheck(pipeline, warning -> {}).shape(table, inputs);
  }

  private Map<TableName, Shape> all(
      Function<TableName, Optional<RowSchema>> loaded,
      BiConsumer<TableDefinition, String> problems) {
    Map<TableName, Shape> shapes = new LinkedHashMap<>();
    for (TableDefinition table : pipeline.tablesAndTests()) {
      Shape shape = Shape.UNKNOWN;
      try {
        shape = shape(table, input -> requireNonNull(shapes.get(input)));
        LakeColumns named = new LakeColumns(pipeline, table.name(), shape.schema(), shape.open());
        named.checkPartitions();
        named.checkDescriptions();
      } catch (PipelineException e) {
        problems.accept(table, MedallionException.causeOf(e));
      }
      shapes.put(
          table.name(),
          table instanceof BronzeTable
              ? closedBy(shape, loaded.apply(table.name()).orElse(RowSchema.of()))
              : shape);
    }
    return shapes;
  }

  /** A source stays open until it has loaded a column that is not declared. */
  private static Shape closedBy(Shape declared, RowSchema loaded) {
    RowSchema sure = declared.schema();
    if (loaded.names().stream().allMatch(name -> sure.indexOf(name) >= 0)) {
      return declared;
    }
    return new Shape(Widening.unite(loaded, sure, (stored, wanted) -> wanted.type()), false);
  }

  private Shape shape(TableDefinition table, Function<TableName, Shape> inputs) {
    if (table instanceof BronzeTable bronze) {
      return declared(bronze);
    }
    if (table instanceof ChangesTable changes) {
      Shape source = inputs.apply(changes.of());
      return new Shape(Write.changesOf(source.schema()), source.open());
    }
    pipeline.testOf(table.name()).ifPresent(this::checkHold);
    if (table instanceof GoldTable gold) {
      GoldCheck.checkJoinKeys(gold, pipeline, plans);
    }
    Function<TableName, Shape> scanned = table.view() == null ? inputs : checkQuery(table, inputs);
    ViewCheck.checkOrderOfArrival(table, pipeline, plans);
    Shape shape =
        plans
            .find(table)
            .map(plan -> plan.bind(0, scan -> scanned.apply(scan.table()).asInput()).output())
            .map(output -> new Shape(output.schema(), output.isOpen()))
            .orElse(Shape.UNKNOWN);
    if (table instanceof GoldTable gold) {
      GoldCheck.checkCharts(gold, shape);
      new DayWindows(pipeline.timezone()).warning(gold).ifPresent(warnings);
    }
    return shape;
  }

  /** DuckDB reads only published tables, so it cannot see below one that is held back. */
  private void checkHold(TableTest test) {
    if (test.holds() && test.query() instanceof SqlTable query) {
      Set<TableName> below = pipeline.withAllBelow(List.of(test.table()));
      for (TableName input : query.inputs()) {
        if (below.contains(input) && !input.equals(test.table())) {
          throw new PipelineException(
              test.place(),
              "the %s cannot be hold: it reads %s, which is computed only after %s is published. Use fail, or make these tables views."
                  .formatted(test, input, test.table()));
        }
      }
    }
  }

  /** Gives what the table's other keys read. */
  private Function<TableName, Shape> checkQuery(
      TableDefinition table, Function<TableName, Shape> inputs) {
    QueryPlan query = QueryPlan.of(table, pipeline, input -> inputs.apply(input).asInput());
    ViewCheck.warnings(table, query, pipeline).forEach(warnings);
    new DayWindows(pipeline.timezone()).warning(table, query).ifPresent(warnings);
    Shape rows = ViewCheck.shapeOf(query);
    return own -> rows;
  }

  private static Shape declared(BronzeTable table) {
    RowSchema schema = table.schema().with(Lineage.RESCUED_DATA);
    for (Column column : Lineage.COLUMNS) {
      schema = schema.with(column);
    }
    boolean open = table.newColumns() == BronzeTable.NewColumns.ADD || table.schema().size() == 0;
    return new Shape(schema, open);
  }
}

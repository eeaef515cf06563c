package dev.medallion.pipeline.plan;

import static java.util.Objects.requireNonNull;

import dev.medallion.pipeline.BronzeTable;
import dev.medallion.pipeline.ChangesTable;
import dev.medallion.pipeline.GoldTable;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.TableDefinition;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.plan.internal.LogicalPlans;
import dev.medallion.pipeline.plan.internal.Write;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.Lineage;
import dev.medallion.schemas.MedallionException;
import dev.medallion.schemas.RowSchema;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Function;

/** Finds all that is wrong with a pipeline's tables and can be known without data. */
public final class PipelineCheck {

  private PipelineCheck() {}

  /**
   * Compiles every table against the declared bronze schemas.
   *
   * @return the columns that each table is sure to have, with no type yet where only data can tell;
   *     none for a {@code sql} table
   * @throws PipelineException for the first thing that is wrong
   */
  public static Map<TableName, RowSchema> check(Pipeline pipeline) {
    Map<TableName, Shape> shapes = new HashMap<>();
    Map<TableName, RowSchema> schemas = new LinkedHashMap<>();
    for (TableDefinition table : pipeline.tables()) {
      Shape shape;
      try {
        shape = shape(table, input -> requireNonNull(shapes.get(input)), pipeline);
      } catch (PipelineException e) {
        throw new PipelineException(pipeline.secrets().hide(MedallionException.causeOf(e)));
      }
      shapes.put(table.name(), shape);
      schemas.put(table.name(), shape.schema());
    }
    return schemas;
  }

  /**
   * The columns that a table's definition gives it, over inputs of these shapes.
   *
   * @throws PipelineException when it does not fit them
   */
  public static Shape shape(
      TableDefinition table, Function<TableName, Shape> inputs, Pipeline pipeline) {
    if (table instanceof BronzeTable bronze) {
      return declared(bronze);
    }
    if (table instanceof ChangesTable changes) {
      Shape source = inputs.apply(changes.of());
      return new Shape(Write.changesOf(source.schema()), source.open());
    }
    if (table instanceof GoldTable gold) {
      GoldCheck.checkJoinKeys(gold, pipeline);
    }
    Shape shape =
        new LogicalPlans(pipeline)
            .find(table)
            .map(plan -> plan.bind(0, scan -> inputs.apply(scan.table()).asInput()).output())
            .map(output -> new Shape(output.schema(), output.isOpen()))
            .orElse(Shape.UNKNOWN);
    if (table instanceof GoldTable gold) {
      GoldCheck.checkCharts(gold, shape);
    }
    return shape;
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

package dev.medallion.operators.internal.scan;

import dev.medallion.operators.internal.core.Operator;
import dev.medallion.operators.internal.core.OperatorContext;
import dev.medallion.operators.internal.core.OperatorFactory;
import dev.medallion.pipeline.plan.internal.BoundPlan;
import dev.medallion.pipeline.plan.internal.LogicalPlan;
import dev.medallion.pipeline.plan.internal.Scan;
import java.util.function.Supplier;

/** Passes an input's rows on, numbered where the table knows a removal by its record's bytes. */
public record ScanFactory(Scan node, LogicalPlan plan) implements OperatorFactory {
  @Override
  public Operator create(OperatorContext context, Supplier<Operator> next) {
    Operator rows = next.get();
    return plan.conventions().takesBackByValue() ? rows : new RowNumbering(context, rows);
  }

  @Override
  public String keeps(BoundPlan bound) {
    return plan.takesRowsBack() && !plan.conventions().takesBackByValue()
        ? "an id for each row"
        : "nothing";
  }
}

package dev.medallion.operators.internal.project;

import dev.medallion.operators.internal.binding.PerSchema;
import dev.medallion.operators.internal.core.Operator;
import dev.medallion.operators.internal.core.OperatorContext;
import dev.medallion.operators.internal.core.OperatorFactory;
import dev.medallion.operators.internal.core.StatelessOperator;
import dev.medallion.operators.internal.row.RowChange;
import dev.medallion.operators.internal.row.RowValues;
import dev.medallion.operators.internal.undo.RowOutcome;
import dev.medallion.pipeline.plan.internal.PlanNode;
import dev.medallion.pipeline.plan.internal.Project;
import dev.medallion.pipeline.plan.internal.Union;
import org.jspecify.annotations.Nullable;

/**
 * Computes the values that a node adds to each row. For a {@link Project} those are its columns.
 * For a {@link Union} they are the casts to its types, and all its inputs share one operator.
 */
public final class ProjectOperator extends StatelessOperator {
  private final PerSchema<RowValues> values;

  private ProjectOperator(PlanNode node, OperatorContext context, Operator next) {
    super(context, next);
    values = context.perSchema(node, row -> row);
  }

  public static OperatorFactory factory(PlanNode node) {
    return (context, next) -> new ProjectOperator(node, context, next.get());
  }

  @Override
  protected @Nullable RowOutcome evaluate(RowChange row) {
    // A late row is quarantined as late, even if an expression would fail on it.
    if (row.lateBefore() == RowChange.NEVER) {
      values.load(row);
    }
    return null;
  }
}

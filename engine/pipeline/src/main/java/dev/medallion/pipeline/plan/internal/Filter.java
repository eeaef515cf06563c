package dev.medallion.pipeline.plan.internal;

import dev.medallion.pipeline.Text;
import dev.medallion.pipeline.expression.Expression;

/** The rows for which a condition is true. */
public record Filter(PlanNode input, Text condition) implements UnaryNode {

  @Override
  public RowType bind(PlanBinder binder) {
    RowType row = binder.bind(input);
    binder.attach(this, binder.condition(condition, row));
    return row;
  }

  /** The compiled condition. */
  public Expression in(BoundPlan plan) {
    return plan.details(this, Expression.class);
  }

  /** Whether the condition reads a column of a joined table. */
  public boolean readsJoinedIn(BoundPlan plan) {
    return nodes(Join.class).stream()
        .flatMap(join -> plan.output(join.right()).fields().stream())
        .anyMatch(
            joined -> plan.reads(this).stream().anyMatch(read -> read.slot() == joined.slot()));
  }

  @Override
  public String describe() {
    return condition.value();
  }
}

package dev.medallion.operators.internal.versions;

import dev.medallion.operators.internal.binding.PerSchema;
import dev.medallion.operators.internal.core.Operator;
import dev.medallion.operators.internal.core.OperatorContext;
import dev.medallion.operators.internal.row.RowChange;
import dev.medallion.operators.internal.undo.RowOutcome;
import dev.medallion.pipeline.expression.EvaluationException;
import dev.medallion.pipeline.plan.internal.PlanNode;
import dev.medallion.pipeline.plan.internal.Versioning;
import dev.medallion.runtime.meta.Quarantined;

/** Makes a version of each row, and quarantines one whose key is null. */
final class VersionOperator implements Operator {
  private final Versioning versioning;
  private final OperatorContext context;
  private final PerSchema<VersionMaker> makers;

  VersionOperator(PlanNode node, Versioning versioning, OperatorContext context) {
    this.versioning = versioning;
    this.context = context;
    makers =
        context.perSchema(
            node.inputs().get(0),
            row -> new VersionMaker(node, versioning.in(node, row.plan()), row, context));
  }

  @Override
  public void start() {
    OrderEpoch.begin(context, versioning.orderBy());
  }

  @Override
  public void accept(RowChange row) {
    if (row.adds()) {
      context.account().settle(row, evaluate(row));
    } else {
      context.account().undo(row);
    }
  }

  private RowOutcome evaluate(RowChange row) {
    try {
      VersionMaker maker = makers.load(row);
      String nullKey = maker.nullKeyColumn();
      if (nullKey != null) {
        return context
            .account()
            .quarantine(row, Quarantined.NULL_KEY, "key column " + nullKey + " is null");
      }
      return new RowOutcome.Versioned(maker.make(row, context.ids().of(row)));
    } catch (EvaluationException e) {
      return context.account().failed(row, e);
    }
  }
}

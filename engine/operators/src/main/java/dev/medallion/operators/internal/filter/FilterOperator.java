package dev.medallion.operators.internal.filter;

import dev.medallion.operators.internal.binding.PerSchema;
import dev.medallion.operators.internal.core.Operator;
import dev.medallion.operators.internal.core.OperatorContext;
import dev.medallion.operators.internal.core.OperatorFactory;
import dev.medallion.operators.internal.core.StatelessOperator;
import dev.medallion.operators.internal.row.RowChange;
import dev.medallion.operators.internal.undo.RowOutcome;
import dev.medallion.pipeline.expression.Expression;
import dev.medallion.pipeline.plan.internal.Filter;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Passes the rows for which the condition is true, and counts the others as filtered. */
public final class FilterOperator extends StatelessOperator {
  private final PerSchema<BooleanSupplier> condition;
  private final RowOutcome filtered;

  private FilterOperator(Filter node, OperatorContext context, Operator next) {
    super(context, next);
    filtered = context.account().filtered();
    condition =
        context.perSchema(
            node.input(),
            row -> {
              Expression compiled = node.in(row.plan());
              return () -> compiled.isTrue(row.slots());
            });
  }

  public static OperatorFactory factory(Filter node) {
    return (context, next) -> new FilterOperator(node, context, next.get());
  }

  @Override
  protected @Nullable RowOutcome evaluate(RowChange row) {
    return condition.load(row).getAsBoolean() ? null : filtered;
  }
}

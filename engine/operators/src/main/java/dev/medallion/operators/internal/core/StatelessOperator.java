package dev.medallion.operators.internal.core;

import dev.medallion.operators.internal.row.RowChange;
import dev.medallion.operators.internal.undo.RowAccount;
import dev.medallion.operators.internal.undo.RowOutcome;
import dev.medallion.pipeline.expression.EvaluationException;
import dev.medallion.pipeline.plan.internal.Aggregate;
import org.jspecify.annotations.Nullable;

/**
 * An operator that evaluates each row by itself: the row goes on, or it ends here with an outcome.
 * A row on which an expression fails is quarantined.
 *
 * <p>A removal passes by without being evaluated, since the undo log knows what became of its row.
 * An aggregate logs nothing for the rows that it counts, so in front of one a removal is evaluated
 * like an addition.
 */
public abstract class StatelessOperator implements Operator {
  private final RowAccount account;
  private final Operator next;
  private final boolean evaluatesRemovals;

  protected StatelessOperator(OperatorContext context, Operator next) {
    this.account = context.account();
    this.next = next;
    this.evaluatesRemovals = context.plan().find(Aggregate.class).isPresent();
  }

  /** Null if the row goes on. It changes nothing but the row. */
  protected abstract @Nullable RowOutcome evaluate(RowChange row);

  @Override
  public final void accept(RowChange row) {
    RowOutcome outcome = row.adds() || evaluatesRemovals ? tryToEvaluate(row) : null;
    if (outcome == null) {
      next.accept(row);
    } else {
      account.settle(row, outcome);
    }
  }

  @Override
  public final void dryRun(RowChange row) {
    if (tryToEvaluate(row) == null) {
      next.dryRun(row);
    }
  }

  private @Nullable RowOutcome tryToEvaluate(RowChange row) {
    try {
      return evaluate(row);
    } catch (EvaluationException e) {
      return account.failed(row, e);
    }
  }
}

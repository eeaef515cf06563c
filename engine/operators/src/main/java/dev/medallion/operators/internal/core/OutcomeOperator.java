package dev.medallion.operators.internal.core;

import dev.medallion.operators.internal.row.RowChange;
import dev.medallion.operators.internal.undo.RowAccount;
import dev.medallion.operators.internal.undo.RowOutcome;
import dev.medallion.pipeline.expression.EvaluationException;

/**
 * An operator at which every row ends. An addition gets an outcome, or is quarantined if an
 * expression fails on it. A removal is not evaluated: it undoes the outcome that its row had.
 */
public abstract class OutcomeOperator implements Operator {
  private final RowAccount account;

  protected OutcomeOperator(OperatorContext context) {
    account = context.account();
  }

  /** What becomes of a row that is added. */
  protected abstract RowOutcome evaluate(RowChange row);

  @Override
  public final void accept(RowChange row) {
    if (row.adds()) {
      account.settle(row, tryToEvaluate(row));
    } else {
      account.undo(row);
    }
  }

  private RowOutcome tryToEvaluate(RowChange row) {
    try {
      return evaluate(row);
    } catch (EvaluationException e) {
      return account.failed(row, e);
    }
  }
}

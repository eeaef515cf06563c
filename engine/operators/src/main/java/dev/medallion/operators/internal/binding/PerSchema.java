package dev.medallion.operators.internal.binding;

import dev.medallion.operators.internal.row.RowChange;
import dev.medallion.operators.internal.row.RowValues;
import dev.medallion.pipeline.expression.EvaluationException;
import dev.medallion.pipeline.plan.internal.BoundPlan;
import dev.medallion.pipeline.plan.internal.PlanNode;
import dev.medallion.pipeline.plan.internal.RowType;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What an operator prepares from a bound plan, made once for each and kept as long as that is. */
public final class PerSchema<T> {
  private record Prepared<T>(T value, int computations, RowType columns) {}

  private final BoundPlans plans;
  private final PlanNode through;
  private final Function<RowValues, T> prepare;
  private BoundPlans.@Nullable Entry lastEntry;
  private @Nullable Prepared<T> last;

  /** {@code through} is the node whose output the operator needs of each row. */
  public PerSchema(BoundPlans plans, PlanNode through, Function<RowValues, T> prepare) {
    this.plans = plans;
    this.through = through;
    this.prepare = prepare;
  }

  /**
   * Loads the row, computes it as far as that node, and gives what was prepared for its schemas.
   *
   * @throws EvaluationException where that fails for this row
   */
  @SuppressWarnings({
    "unchecked",
    "ReferenceEquality"
  }) // Only this object stores under its own key.
  public T load(RowChange row) {
    BoundPlans.Entry entry = plans.entryFor(row);
    Prepared<T> prepared = last;
    if (prepared == null || entry != lastEntry) {
      prepared =
          (Prepared<T>) entry.prepared().computeIfAbsent(this, unused -> prepare(entry.values()));
      last = prepared;
      lastEntry = entry;
    }
    entry.values().compute(prepared.computations(), prepared.columns());
    return prepared.value();
  }

  private Prepared<T> prepare(RowValues values) {
    BoundPlan plan = values.plan();
    return new Prepared<>(
        prepare.apply(values), plan.computationsThrough(through), plan.output(through));
  }
}

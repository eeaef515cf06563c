package dev.medallion.pipeline.plan.internal;

import dev.medallion.pipeline.Text;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The first to arrive of the rows that are equal.
 *
 * @param by the columns that are compared; with none, all but the lineage
 * @param within if set, a row repeats only one that was ingested less than this long before it
 */
public record Dedup(PlanNode input, List<Text> by, @Nullable Duration within) implements UnaryNode {

  /** {@code ingestedAt} is set for {@code within}. */
  public record Bound(List<Field> compared, @Nullable Field ingestedAt) {}

  @Override
  public Traits traits() {
    Traits before = input.traits();
    boolean makesKey = !by.isEmpty() && within == null;
    return before.byKey(makesKey ? by.stream().map(PlanBinder::bare).toList() : before.uniqueKey());
  }

  @Override
  public boolean isKeyed() {
    return true;
  }

  @Override
  public RowType bind(PlanBinder binder) {
    RowType row = binder.bind(input);
    List<Field> compared =
        by.isEmpty()
            ? row.content()
            : by.stream().map(name -> binder.column(row, name, "dedup")).distinct().toList();
    compared.forEach(binder::compare);
    binder.attach(
        this, new Bound(compared, within == null ? null : binder.ingestedAt(row, "dedup.within")));
    return row;
  }

  public Bound in(BoundPlan plan) {
    return plan.details(this, Bound.class);
  }

  @Override
  public String describe() {
    return "by "
        + (by.isEmpty() ? "all columns but the lineage" : Descriptions.list(by))
        + (within == null ? "" : " within " + Descriptions.span(within));
  }
}

package dev.medallion.operators.internal.core;

import dev.medallion.pipeline.plan.internal.Aggregate;
import dev.medallion.pipeline.plan.internal.LogicalPlan;
import dev.medallion.pipeline.plan.internal.Traits;
import dev.medallion.pipeline.plan.internal.Watermark;

/**
 * How a table's work is spread.
 *
 * @param partitions how many tasks share its keys
 * @param readers how many tasks read its first input
 */
public record Parallelism(LogicalPlan plan, int partitions, int readers) {

  /**
   * Whether groups behind the watermark can leave the store. They cannot where a joined row may
   * still change them, or where a row of an earlier scan, and so in time, may still be on its way.
   */
  public boolean closesGroups() {
    boolean onePartition = plan.pipeline().kafka().partitions() == 1 && readers == 1;
    return plan.find(Watermark.class).isPresent()
        && plan.find(Aggregate.class)
            .filter(Aggregate::groupsHaveOneTime)
            .map(groups -> groups.input().traits().order())
            .filter(
                order ->
                    order == Traits.ScanOrder.ALWAYS
                        || (order == Traits.ScanOrder.ON_ONE_PARTITION && onePartition))
            .isPresent();
  }
}

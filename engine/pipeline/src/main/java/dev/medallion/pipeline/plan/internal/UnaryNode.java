package dev.medallion.pipeline.plan.internal;

import java.util.List;

/**
 * A node with one input. Unless it says otherwise, what holds for that input's rows holds for its
 * own.
 */
public sealed interface UnaryNode extends PlanNode
    permits Project, Filter, Expect, Dedup, Watermark, TerminalNode, Write {
  PlanNode input();

  @Override
  default List<PlanNode> inputs() {
    return List.of(input());
  }

  @Override
  default Traits traits() {
    return input().traits();
  }
}

package dev.medallion.operators.internal.history;

import dev.medallion.operators.internal.core.OperatorContext;
import dev.medallion.operators.internal.core.Parallelism;
import dev.medallion.operators.internal.versions.VersionStore;
import dev.medallion.operators.internal.versions.VersionsFactory;
import dev.medallion.pipeline.plan.internal.BoundPlan;
import dev.medallion.pipeline.plan.internal.History;

/** A version that comes late may fall between any two, so all are kept. */
public final class HistoryFactory extends VersionsFactory {
  public HistoryFactory(History node, Parallelism parallelism) {
    super(node, node.versioning(), parallelism);
  }

  @Override
  protected String stateKind() {
    return "periods";
  }

  @Override
  protected VersionStore versions(OperatorContext context) {
    return new VersionHistory(context);
  }

  @Override
  public String keeps(BoundPlan bound) {
    return "every version of each key, repeats included";
  }
}

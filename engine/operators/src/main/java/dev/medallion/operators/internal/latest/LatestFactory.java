package dev.medallion.operators.internal.latest;

import dev.medallion.operators.internal.core.OperatorContext;
import dev.medallion.operators.internal.core.Parallelism;
import dev.medallion.operators.internal.versions.VersionStore;
import dev.medallion.operators.internal.versions.VersionsFactory;
import dev.medallion.pipeline.plan.internal.BoundPlan;
import dev.medallion.pipeline.plan.internal.Latest;

/** The versions that lose are kept only if the winner may be taken back. */
public final class LatestFactory extends VersionsFactory {
  private final boolean winnerMayGo;
  private final int tasks;

  public LatestFactory(Latest node, Parallelism parallelism) {
    super(node, node.versioning(), parallelism);
    winnerMayGo = node.winnerMayGo();
    tasks = parallelism.partitions();
  }

  @Override
  protected String stateKind() {
    return winnerMayGo ? "all versions" : "the last versions";
  }

  @Override
  protected VersionStore versions(OperatorContext context) {
    return context.plan().netsVersions()
        ? new BatchedVersions(context, tasks)
        : new LatestVersions(context, winnerMayGo);
  }

  @Override
  public String keeps(BoundPlan bound) {
    return winnerMayGo
        ? "every version of each key, so that the one before can take over when the last goes"
        : "the last version of each key";
  }
}

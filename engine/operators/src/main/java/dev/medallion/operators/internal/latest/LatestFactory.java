package dev.medallion.operators.internal.latest;

import dev.medallion.operators.internal.core.OperatorContext;
import dev.medallion.operators.internal.core.Placement;
import dev.medallion.operators.internal.versions.Versions;
import dev.medallion.operators.internal.versions.VersionsFactory;
import dev.medallion.pipeline.plan.internal.BoundPlan;
import dev.medallion.pipeline.plan.internal.Latest;

/** The versions that lose are kept only if the winner may be taken back. */
public final class LatestFactory extends VersionsFactory {
  private final LatestVersions.Losers losers;

  public LatestFactory(Latest node, Placement placement) {
    super(node, node.versioning(), placement);
    losers =
        node.input().traits().appendOnly()
            ? LatestVersions.Losers.FORGOTTEN
            : LatestVersions.Losers.KEPT;
  }

  @Override
  protected String stateKind() {
    return losers == LatestVersions.Losers.KEPT ? "all versions" : "the last versions";
  }

  @Override
  protected Versions versions(OperatorContext context) {
    return new LatestVersions(context, losers);
  }

  @Override
  public String keeps(BoundPlan bound) {
    return losers == LatestVersions.Losers.KEPT
        ? "every version of each key, so that the one before can take over when the last goes"
        : "the last version of each key";
  }
}

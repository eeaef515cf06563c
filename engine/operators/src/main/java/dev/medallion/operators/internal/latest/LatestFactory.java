package dev.medallion.operators.internal.latest;

import dev.medallion.operators.internal.core.OperatorContext;
import dev.medallion.operators.internal.core.Parallelism;
import dev.medallion.operators.internal.versions.VersionStore;
import dev.medallion.operators.internal.versions.VersionsFactory;
import dev.medallion.pipeline.plan.internal.BoundPlan;
import dev.medallion.pipeline.plan.internal.Latest;
import dev.medallion.pipeline.plan.internal.Traits;

/** The versions that lose are kept only if the winner may be taken back. */
public final class LatestFactory extends VersionsFactory {
  private final Traits input;

  public LatestFactory(Latest node, Parallelism parallelism) {
    super(node, node.versioning(), parallelism);
    input = node.input().traits();
  }

  @Override
  protected String stateKind() {
    return input.appendOnly() ? "the last versions" : "all versions";
  }

  @Override
  protected VersionStore versions(OperatorContext context) {
    return new LatestVersions(context, input);
  }

  @Override
  public String keeps(BoundPlan bound) {
    return input.appendOnly()
        ? "the last version of each key"
        : "every version of each key, so that the one before can take over when the last goes";
  }
}

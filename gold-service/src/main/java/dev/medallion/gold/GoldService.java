package dev.medallion.gold;

import dev.medallion.operators.internal.Planner;
import dev.medallion.pipeline.GoldTable;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.plan.internal.LogicalPlans;
import dev.medallion.runtime.catalog.Topics;
import dev.medallion.runtime.stream.TablePlan;

/** The entry point of the gold layer. */
public final class GoldService {
  private GoldService() {}

  /** The stages that make an incremental table: its intake, one for each join, and its groups. */
  public static TablePlan plan(GoldTable table, Pipeline pipeline, Topics topics) {
    return new Planner(new LogicalPlans(pipeline).of(table), topics).stages();
  }
}

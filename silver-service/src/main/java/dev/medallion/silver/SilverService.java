package dev.medallion.silver;

import dev.medallion.operators.internal.Planner;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.SilverTable;
import dev.medallion.pipeline.plan.internal.LogicalPlans;
import dev.medallion.runtime.catalog.Topics;
import dev.medallion.runtime.stream.TablePlan;

/** The entry point of the silver layer. */
public final class SilverService {
  private SilverService() {}

  /** The stages that make a table: one, unless several tasks share its keys. */
  public static TablePlan plan(SilverTable table, Pipeline pipeline, Topics topics) {
    return new Planner(new LogicalPlans(pipeline).of(table), topics).stages();
  }
}

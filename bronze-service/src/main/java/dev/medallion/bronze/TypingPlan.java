package dev.medallion.bronze;

import dev.medallion.pipeline.BronzeTable;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.internal.amendments.Withdrawals;
import dev.medallion.runtime.stream.TablePlan;
import java.time.ZoneId;
import java.util.List;

/** What all steps of a bronze table go by. */
record TypingPlan(
    BronzeTable table, ZoneId zone, Withdrawals withdrawals, TypeChanges typeChanges) {
  static final String TYPE = "type";
  static final String GATHER = "gather";

  /**
   * With several tasks, blocks of rows are dealt out to be typed, and gathered in their order
   * again. The table's topic gets the same records either way.
   */
  List<TablePlan.Stage> stages(int tasks) {
    List<TableName> raw = List.of(table.name());
    if (tasks == 1) {
      return List.of(
          new TablePlan.Stage("typing", raw, false, context -> new TypingStep(this, context)));
    }
    return List.of(
        new TablePlan.Stage("deal", raw, false, context -> new DealingStep(this, context)),
        new TablePlan.Stage(TYPE, List.of(), true, context -> new BlockTypingStep(this, context)),
        new TablePlan.Stage(
            GATHER, List.of(), true, true, context -> new GatheringStep(this, context)));
  }
}

package dev.medallion.bronze;

import dev.medallion.pipeline.BronzeTable;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.runtime.catalog.Topics;
import dev.medallion.runtime.internal.amendments.Amendments;
import dev.medallion.runtime.internal.amendments.WidenedTypes;
import dev.medallion.runtime.internal.amendments.Withdrawals;
import dev.medallion.runtime.stream.TablePlan;
import java.time.ZoneId;
import java.util.List;

/** Describes a bronze table to the runtime. */
public final class BronzeService {
  private BronzeService() {}

  /**
   * The plan of a table with one task, none of whose files is withdrawn, and none of whose columns
   * widens.
   */
  public static TablePlan plan(BronzeTable table, Pipeline pipeline) {
    return new TablePlan(
        table.name(),
        new TypingPlan(table, pipeline.timezone(), Withdrawals.NONE, TypeChanges.NONE).stages(1));
  }

  public static TablePlan plan(BronzeTable table, Pipeline pipeline, Topics topics) {
    String stored = topics.catalog().storedName(table.name());
    Amendments amendments = topics.catalog().amendments();
    Withdrawals withdrawals = amendments.withdrawalsOf(stored);
    ZoneId zone = pipeline.timezone();
    if (table.newTypes() == BronzeTable.NewTypes.RESCUE) {
      return new TablePlan(
          table.name(),
          new TypingPlan(table, zone, withdrawals, TypeChanges.NONE)
              .stages(topics.partitionCount(table.name())));
    }
    WidenedTypes types = amendments.widenedOf(stored, topics.generation(table.name()));
    return new TablePlan(
        table.name(), List.of(), new WideningPlan(table, zone, stored, withdrawals, types));
  }
}

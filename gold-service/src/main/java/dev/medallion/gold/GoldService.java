package dev.medallion.gold;

import dev.medallion.pipeline.GoldTable;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.runtime.catalog.Topics;
import dev.medallion.runtime.stream.TablePlan;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;

/** Plans the topology of an incremental gold table. */
public final class GoldService {
  private GoldService() {}

  public static TablePlan plan(GoldTable table, Pipeline pipeline, Topics topics) {
    Layout layout = new Layout(table, pipeline, topics.partitions(table.from()).size());
    List<TablePlan.Stage> stages = new ArrayList<>();
    stages.add(
        new TablePlan.Stage(
            Layout.INTAKE,
            table.inputs(),
            false,
            context -> new Intake(layout, context, Clock.systemUTC())));
    for (int join = 1; join <= table.joins().size(); join++) {
      int input = join;
      stages.add(
          new TablePlan.Stage(
              layout.joinStage(input),
              List.of(),
              true,
              context -> new Join(layout, input, context)));
    }
    if (layout.holdsGroups()) {
      stages.add(
          new TablePlan.Stage(
              Layout.GROUPS, List.of(), true, context -> new Groups(layout, context)));
    }
    return new TablePlan(table.name(), stages);
  }
}

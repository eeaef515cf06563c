package dev.medallion.silver;

import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.SilverTable;
import dev.medallion.runtime.catalog.Topics;
import dev.medallion.runtime.stream.TablePlan;
import java.util.ArrayList;
import java.util.List;

/** The entry point of the silver layer. */
public final class SilverService {
  private SilverService() {}

  /** The stages that make a table: one, unless several tasks share its keys. */
  public static TablePlan plan(SilverTable table, Pipeline pipeline, Topics topics) {
    boolean routed = topics.partitionCount(table.name()) > 1;
    List<String> names = new ArrayList<>(List.of(SilverStage.ROWS));
    if (routed && table.dedup() != null) {
      names.add(SilverStage.DEDUP);
    }
    if (routed && table.versions() != null) {
      names.add(SilverStage.VERSIONS);
    }
    List<TablePlan.Stage> stages = new ArrayList<>();
    for (String name : names) {
      boolean first = stages.isEmpty();
      stages.add(
          new TablePlan.Stage(
              name,
              first ? table.inputs() : List.of(),
              !first,
              context -> new SilverStage(new Job(table, pipeline, context), name, routed)));
    }
    return new TablePlan(table.name(), List.copyOf(stages));
  }
}

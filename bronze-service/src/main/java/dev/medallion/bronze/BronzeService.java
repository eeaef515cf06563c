package dev.medallion.bronze;

import dev.medallion.pipeline.BronzeTable;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.runtime.stream.TablePlan;
import java.util.List;

/** Describes a bronze table to the runtime. */
public final class BronzeService {
  private BronzeService() {}

  public static TablePlan plan(BronzeTable table, Pipeline pipeline) {
    TablePlan.Stage typing =
        new TablePlan.Stage(
            "typing",
            List.of(table.name()),
            false,
            context -> new TypingStep(table, pipeline.timezone(), context));
    return new TablePlan(table.name(), List.of(typing));
  }
}

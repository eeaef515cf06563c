package dev.medallion.runtime.stream;

import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.internal.registry.TableSchemas;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * How one table is made: stages in order, each sending only to later ones. When one task has all
 * the keys, the stages share it and a message is a method call. Otherwise each stage has its own
 * tasks and messages cross a topic. Only the last stage should emit rows, since it alone reports
 * where a scan ends in the table's topic.
 *
 * @param late set for a table that may have to be rebuilt. It has no stages until it is {@link
 *     #settled}
 */
public record TablePlan(TableName table, List<Stage> stages, @Nullable LatePlan late) {
  public TablePlan(TableName table, List<Stage> stages) {
    this(table, stages, null);
  }

  /** This plan with the stages that it is to run now. */
  public TablePlan settled(TableSchemas schemas) {
    return late == null ? this : new TablePlan(table, late.stages(schemas));
  }

  /**
   * One stage.
   *
   * @param name short, in lower case and stable, since state and topics are stored under it
   * @param reads the tables whose records it accepts. A bronze table's own name means its raw topic
   * @param receives whether earlier stages send it messages
   * @param gathers whether one task gets all those messages, however many the table has
   */
  public record Stage(
      String name,
      List<TableName> reads,
      boolean receives,
      boolean gathers,
      Function<StepContext, Step> step) {
    /** A stage whose messages are shared out among all the table's tasks. */
    public Stage(
        String name, List<TableName> reads, boolean receives, Function<StepContext, Step> step) {
      this(name, reads, receives, false, step);
    }
  }
}

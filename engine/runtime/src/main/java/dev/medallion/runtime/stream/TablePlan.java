package dev.medallion.runtime.stream;

import dev.medallion.pipeline.TableName;
import java.util.List;
import java.util.function.Function;

/**
 * How one table is made: stages in order, each sending only to later ones. When one task has all
 * the keys, the stages share it and a message is a method call. Otherwise each stage has its own
 * tasks and messages cross a topic. Only the last stage should emit rows, since it alone reports
 * where a scan ends in the table's topic.
 */
public record TablePlan(TableName table, List<Stage> stages) {
  /**
   * One stage.
   *
   * @param name short, in lower case and stable, since state and topics are stored under it
   * @param reads the tables whose records it accepts. A bronze table's own name means its raw topic
   * @param receives whether earlier stages send it messages
   */
  public record Stage(
      String name, List<TableName> reads, boolean receives, Function<StepContext, Step> step) {}
}

package dev.medallion.silver;

import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.SilverTable;
import dev.medallion.runtime.stream.Audit;
import dev.medallion.runtime.stream.StepContext;
import java.time.ZoneId;

/** One task's work on a table: what every step needs. */
record Job(SilverTable table, Pipeline pipeline, StepContext context) {
  /** A counter, with the name by which a stored verdict finds it again. */
  record Counter(String name, Audit.Tally tally) {}

  /** Whether an input may take a row back. */
  boolean inputsChange() {
    return !table.inputs().stream().allMatch(pipeline::isAppendOnly);
  }

  ZoneId zone() {
    return pipeline.timezone();
  }

  Shelf shelf(Space space) {
    return new Shelf(context.state(), space);
  }

  Audit.Tally tally(String counter) {
    return context.audit().tally(counter);
  }

  Counter counter(String name) {
    return new Counter(name, tally(name));
  }
}

package dev.medallion.bronze;

import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.stream.RowKey;
import dev.medallion.runtime.stream.Step;
import dev.medallion.runtime.stream.StepContext;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The one step of a bronze table with a single task. */
final class TypingStep implements Step {
  private final RawInspector raw;
  private final ColumnEvolution columns;
  private final RowEmitter rows;

  TypingStep(TypingPlan plan, StepContext context) {
    this.raw = new RawInspector(plan, context);
    this.columns = new ColumnEvolution(plan, context);
    this.rows = new RowEmitter(plan, context, columns::after);
  }

  @Override
  public void start() {
    columns.start();
  }

  @Override
  public void accept(TableName from, byte[] record) {
    if (!raw.isWithdrawn(record)) {
      rows.acceptRaw(record);
    }
  }

  @Override
  public Optional<RowKey> rowOf(@Nullable TableName from, byte[] record) {
    return raw.rowOf(record);
  }

  @Override
  public void flush() {
    rows.flush();
  }

  @Override
  public void close() {
    rows.close();
  }
}

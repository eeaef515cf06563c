package dev.medallion.bronze;

import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.stream.RowKey;
import dev.medallion.runtime.stream.Step;
import dev.medallion.runtime.stream.StepContext;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The first of three steps. It sees all raw records in order, so it evolves the columns, and holds
 * the records behind a column that is refused. It deals the others out in blocks.
 */
final class DealingStep implements Step {
  private final StepContext context;
  private final RawInspector raw;
  private final ColumnEvolution columns;
  private final RowCounter dealt;
  private final int tasks;
  private final RowBlock.Writer blocks = new RowBlock.Writer(this::deal);
  private int schemaId = RowBlock.NO_SCHEMA;
  private int nextTask;

  DealingStep(TypingPlan plan, StepContext context) {
    this.context = context;
    this.raw = new RawInspector(plan, context);
    this.columns = new ColumnEvolution(plan, context);
    this.dealt = new RowCounter(context.state());
    this.tasks = context.tasks(TypingPlan.TYPE);
  }

  @Override
  public void start() {
    columns.start();
  }

  @Override
  public void accept(TableName from, byte[] record) {
    if (raw.isWithdrawn(record)) {
      return;
    }
    if (raw.notData(record) == null && !raw.isRemoval(record)) {
      schemaId = columns.after(record).schemaId();
    }
    blocks.add(dealt.next(), schemaId, record, null);
    dealt.advance();
  }

  @Override
  public Optional<RowKey> rowOf(@Nullable TableName from, byte[] record) {
    return raw.rowOf(record);
  }

  @Override
  public void flush() {
    blocks.flush();
    dealt.flush();
  }

  private void deal(byte[] block) {
    context.sendTo(TypingPlan.TYPE, nextTask, block);
    nextTask = (nextTask + 1) % tasks;
  }
}

package dev.medallion.bronze;

import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.progress.WholeScans;
import dev.medallion.runtime.stream.Audit;
import dev.medallion.runtime.stream.Step;
import dev.medallion.runtime.stream.StepContext;
import dev.medallion.runtime.stream.TableStop;
import dev.medallion.schemas.wire.CorruptRecordException;
import org.jspecify.annotations.Nullable;

/**
 * The last of three steps. It puts the blocks in the order of arrival again, and emits their rows.
 */
final class GatheringStep implements Step {
  private final TableName table;
  private final Audit audit;
  private final RowEmitter rows;
  private final RowCounter done;
  private final EarlyBlocks early;

  /** Of the block in hand. */
  private int schemaId;

  GatheringStep(TypingPlan plan, StepContext context) {
    BlockColumns columns = new BlockColumns(plan.table(), context);
    this.table = plan.table().name();
    this.audit = context.audit();
    this.rows = new RowEmitter(plan, context, record -> columns.of(schemaId));
    this.done = new RowCounter(context.state());
    this.early = new EarlyBlocks(context.state());
  }

  /**
   * A stop may come in the middle of this block or of a later one. That one then waits to go on at
   * its row, and when the host gives this message again, the rows that are done are skipped.
   */
  @Override
  public void receive(byte[] message) {
    long first = RowBlock.of(message).first();
    if (first >= done.next()) {
      early.put(first, message);
    }
    for (byte[] due; (due = early.take(done.next())) != null; ) {
      RowBlock block = RowBlock.of(due);
      schemaId = block.schemaId();
      try {
        block.forEach(this::emit);
      } catch (TableStop stop) {
        early.put(done.next(), due);
        throw stop;
      }
    }
  }

  /** All that was dealt out has come by then. So a block that still waits would wait for ever. */
  @Override
  public void scansEnded(WholeScans scans) {
    if (scans.exact() && early.anyFrom(done.next())) {
      throw new TableStop(
          ("%1$s cannot go on: some of its rows are missing from the topics between its stages."
                  + " \"medallion replay --table %1$s\" rebuilds it.")
              .formatted(table));
    }
  }

  @Override
  public void flush() {
    rows.flush();
    early.flush();
    done.flush();
  }

  @Override
  public void close() {
    rows.close();
    early.discard();
  }

  private void emit(long number, byte[] record, byte @Nullable [] key) {
    if (number < done.next()) {
      return;
    }
    try {
      if (key == null) {
        rows.acceptRaw(record);
      } else {
        rows.acceptTyped(record, key);
      }
    } catch (CorruptRecordException e) {
      audit.quarantineCorrupt(table, record, e);
    }
    done.advance();
  }
}

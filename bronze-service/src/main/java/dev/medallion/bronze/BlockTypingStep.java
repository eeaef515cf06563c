package dev.medallion.bronze;

import dev.medallion.pipeline.BronzeTable;
import dev.medallion.runtime.stream.Step;
import dev.medallion.runtime.stream.StepContext;
import dev.medallion.schemas.internal.RawPlace;
import dev.medallion.schemas.internal.RecordChange;
import dev.medallion.schemas.wire.Change;
import dev.medallion.schemas.wire.CorruptRecordException;

/**
 * The second of three steps, which many tasks run. It types the new rows that are {@link
 * RowEmitter#isPlain plain}. What becomes of any other depends on the rows before it, so that goes
 * on raw. It keeps no state.
 */
final class BlockTypingStep implements Step {
  private final BronzeTable table;
  private final RawInspector raw;
  private final Typers typers;
  private final BlockColumns columns;
  private final RowBlock.Writer out;

  BlockTypingStep(TypingPlan plan, StepContext context) {
    this.table = plan.table();
    this.raw = new RawInspector(plan, context);
    this.typers = new Typers(plan, context);
    this.columns = new BlockColumns(table, context);
    this.out = new RowBlock.Writer(block -> context.sendTo(TypingPlan.GATHER, 0, block));
  }

  @Override
  public void receive(byte[] message) {
    RowBlock block = RowBlock.of(message);
    try {
      block.forEach((number, record, none) -> pass(number, record, block.schemaId()));
    } finally {
      out.flush();
    }
  }

  @Override
  public void close() {
    typers.clear();
  }

  private void pass(long number, byte[] record, int schemaId) {
    byte[] typed = null;
    byte[] key = RowBlock.NO_KEY;
    try {
      if (RecordChange.of(record) == Change.INSERT && raw.notData(record) == null) {
        RowTyper typer = typers.of(record, columns.of(schemaId));
        RawPlace place = table.takesRowsBack() ? raw.place(record) : null;
        byte[] row =
            place == null ? typer.type(record) : typer.type(record, place.totallyOrdered());
        typed = RowEmitter.isPlain(typer, table) ? row : null;
        key = place == null ? key : place.key();
      }
    } catch (CorruptRecordException quarantinedByTheNextStep) {
      // It goes on raw.
    }
    out.add(number, schemaId, typed == null ? record : typed, typed == null ? null : key);
  }
}

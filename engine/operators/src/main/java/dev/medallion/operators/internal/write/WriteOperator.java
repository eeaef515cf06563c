package dev.medallion.operators.internal.write;

import dev.medallion.operators.internal.binding.PerSchema;
import dev.medallion.operators.internal.core.OperatorContext;
import dev.medallion.operators.internal.core.OutcomeOperator;
import dev.medallion.operators.internal.output.RecordWriter;
import dev.medallion.operators.internal.output.TableOutput;
import dev.medallion.operators.internal.row.RowChange;
import dev.medallion.operators.internal.undo.RowAccount;
import dev.medallion.operators.internal.undo.RowOutcome;
import dev.medallion.operators.internal.watermark.WatermarkOperator;
import dev.medallion.pipeline.plan.internal.Write;
import dev.medallion.runtime.meta.Quarantined;
import dev.medallion.schemas.wire.Change;
import dev.medallion.schemas.wire.Envelope;
import java.time.ZoneId;

/** Writes each row as a record of the table, unless it is late. */
final class WriteOperator extends OutcomeOperator {
  private final RowAccount account;
  private final PerSchema<RecordWriter> writers;
  private final boolean byValue;
  private final ZoneId zone;

  WriteOperator(Write node, OperatorContext context) {
    super(context);
    TableOutput output = context.output();
    account = context.account();
    writers = context.perSchema(node.input(), row -> new RecordWriter(row, output.schema()));
    byValue = context.plan().layerRules().takesBackByValue();
    zone = context.plan().zone();
  }

  @Override
  protected RowOutcome evaluate(RowChange row) {
    if (row.lateBefore() != RowChange.NEVER) {
      return account.quarantine(
          row, Quarantined.LATE, WatermarkOperator.behind("Its time is", row, zone));
    }
    // Gold leaves out the scan and arrival, so that equal rows have equal bytes and share one
    // entry of the undo log.
    return new RowOutcome.Kept(
        writers.load(row).write(byValue ? Envelope.PLAIN : row.envelope().as(Change.INSERT)));
  }
}

package dev.medallion.operators.internal.write;

import dev.medallion.operators.internal.binding.PerSchema;
import dev.medallion.operators.internal.core.Operator;
import dev.medallion.operators.internal.core.OperatorContext;
import dev.medallion.operators.internal.output.RecordWriter;
import dev.medallion.operators.internal.output.TableOutput;
import dev.medallion.operators.internal.row.RowChange;
import dev.medallion.operators.internal.undo.Outcome;
import dev.medallion.operators.internal.undo.RowAccount;
import dev.medallion.operators.internal.watermark.WatermarkOperator;
import dev.medallion.pipeline.expression.EvaluationException;
import dev.medallion.pipeline.plan.internal.Write;
import dev.medallion.runtime.meta.Counters;
import dev.medallion.runtime.meta.Quarantined;
import dev.medallion.schemas.wire.Change;
import dev.medallion.schemas.wire.Envelope;
import java.time.ZoneId;

/** Writes each row as a record of the table, unless it is late. */
final class WriteOperator implements Operator {
  private final RowAccount account;
  private final PerSchema<RecordWriter> writers;
  private final boolean byValue;
  private final ZoneId zone;

  WriteOperator(Write node, OperatorContext context) {
    TableOutput output = context.output();
    account = context.account();
    writers = context.perSchema(node.input(), row -> new RecordWriter(row, output.schema()));
    byValue = context.plan().conventions().takesBackByValue();
    zone = context.plan().zone();
    account.sendKeptRowsTo(
        (cause, record) -> {
          boolean adds = cause.change().adds();
          output.replace(cause, null, adds ? null : record, adds ? record : null);
        },
        Counters.OUT);
  }

  @Override
  public void accept(RowChange row) {
    if (row.adds()) {
      account.settle(row, judge(row));
    } else {
      account.undo(row);
    }
  }

  private Outcome judge(RowChange row) {
    if (row.lateBefore() != RowChange.NEVER) {
      return account.setAside(
          row, Quarantined.LATE, WatermarkOperator.behind("Its time is", row, zone));
    }
    try {
      // With no envelope of their own, equal rows share one entry of the undo log.
      return new Outcome.Kept(
          writers.at(row).write(byValue ? Envelope.PLAIN : row.envelope().as(Change.INSERT)));
    } catch (EvaluationException e) {
      return account.failed(row, e);
    }
  }
}

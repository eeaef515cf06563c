package dev.medallion.operators.internal.dedup;

import dev.medallion.operators.internal.core.Exchange;
import dev.medallion.operators.internal.core.Operator;
import dev.medallion.operators.internal.core.OperatorContext;
import dev.medallion.operators.internal.core.Receiver;
import dev.medallion.operators.internal.key.Fingerprint;
import dev.medallion.operators.internal.row.RowChange;
import dev.medallion.operators.internal.state.Bytes;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.AvroOutput;
import dev.medallion.schemas.wire.Change;
import dev.medallion.schemas.wire.CorruptRecordException;

/** Sends each row to the task that remembers the rows equal to it. */
final class DedupSender implements Deduplicator {
  private final OperatorContext context;
  private final Exchange exchange;

  DedupSender(OperatorContext context, String stage) {
    this.context = context;
    this.exchange = new Exchange(context, stage);
  }

  /** The other end, in that task. */
  static Receiver receiver(OperatorContext context, Operator added, Deduplicator rows) {
    return message -> {
      AvroInput in = Bytes.read(message);
      Change change = Exchange.readChange(in);
      if (!change.adds()) {
        rows.remove(change, in.readBytes());
        return;
      }
      int branch = context.inputIds().branchOf(in.readLong());
      if (branch < 0) {
        throw new CorruptRecordException("it is from a table that this one no longer reads");
      }
      byte[] id = in.readBytes();
      byte[] record = in.readBytes();
      context.schemaCheck().checkSchema(branch, 0, record);
      RowChange row = context.inputIds().row(in.begin(record), branch, 0, record);
      row.setId(id);
      added.accept(row);
    };
  }

  @Override
  public void add(RowChange row, Fingerprint fingerprint, long ingestedAt) {
    AvroOutput out = exchange.begin(row.change());
    out.writeLong(context.inputIds().idOf(row.branch()));
    out.writeBytes(context.ids().of(row));
    out.writeBytes(row.record());
    exchange.send(fingerprint.toBytes());
  }

  @Override
  public void remove(Change change, byte[] dedupKey) {
    exchange.begin(change).writeBytes(dedupKey);
    exchange.send(RetractingDedup.equalRows(dedupKey));
  }
}

package dev.medallion.silver;

import dev.medallion.runtime.stream.StepContext;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.AvroOutput;
import dev.medallion.schemas.wire.Change;
import dev.medallion.schemas.wire.CorruptRecordException;

/** Sends each row to the task that remembers the rows equal to it. */
final class DedupRoute implements Dedup {
  private final StepContext context;
  private final AvroOutput out = new AvroOutput();

  DedupRoute(StepContext context) {
    this.context = context;
  }

  /** The other end: hands a message to that task's own steps. */
  static void deliver(byte[] message, Programs programs, Dedup dedup, Union union) {
    AvroInput in = new AvroInput();
    Change change = Messages.readHeader(in, message);
    if (!change.adds()) {
      dedup.remove(change, in.readBytes());
      return;
    }
    Input input = programs.input(in.readLong());
    if (input == null) {
      throw new CorruptRecordException("it is from a table that this one no longer reads");
    }
    byte[] ticket = in.readBytes();
    union.pass(programs.load(input, in.readBytes()), ticket);
  }

  @Override
  public void add(Program row, byte[] ticket) {
    Messages.writeHeader(out, row.envelope().change());
    out.writeLong(row.input().id());
    out.writeBytes(ticket);
    out.writeBytes(row.record());
    context.send(SilverStage.DEDUP, row.fingerprint().toBytes(), out.toByteArray());
  }

  @Override
  public void remove(Change change, byte[] place) {
    Messages.writeHeader(out, change);
    out.writeBytes(place);
    context.send(SilverStage.DEDUP, ChangingDedup.equalRows(place), out.toByteArray());
  }
}

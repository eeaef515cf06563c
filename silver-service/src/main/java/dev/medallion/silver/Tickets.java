package dev.medallion.silver;

import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.AvroOutput;
import dev.medallion.schemas.wire.Change;
import org.jspecify.annotations.Nullable;

/**
 * Names each row that a changing input holds, so that the record that takes it back finds what was
 * done with it. Such a record has the very bytes of the one that added the row, but for its kind of
 * change. A ticket is their fingerprint and a number that tells equal rows apart.
 */
final class Tickets {
  private final Shelf issued;
  private final int task;
  private final AvroInput in = new AvroInput();
  private final AvroOutput out = new AvroOutput();

  Tickets(Job job) {
    issued = job.shelf(Space.TICKETS);
    task = job.context().task();
  }

  /** The ticket that this row would get. */
  byte[] next(Input input, byte[] record) {
    byte[] row = identity(input, record);
    for (int copy = 0; ; copy++) {
      byte[] ticket = ticket(row, copy);
      if (issued.get(ticket) == null) {
        return ticket;
      }
    }
  }

  /** Keeps a ticket, with the row's place in the dedup. */
  void issue(byte[] ticket, byte[] place) {
    issued.put(ticket, place);
  }

  /** The last ticket of a row like this, and its place. */
  Shelf.@Nullable Entry find(Input input, byte[] record) {
    byte[] row = identity(input, record);
    Shelf.Entry last = null;
    for (int copy = 0; ; copy++) {
      byte[] ticket = ticket(row, copy);
      byte[] place = issued.get(ticket);
      if (place == null) {
        return last;
      }
      last = new Shelf.Entry(ticket, place);
    }
  }

  void cancel(byte[] ticket) {
    issued.delete(ticket);
  }

  private byte[] identity(Input input, byte[] record) {
    out.begin(AvroInput.schemaId(record), in.begin(record).as(Change.INSERT));
    out.copy(record, in.position(), record.length - in.position());
    out.writeLong(input.id());
    out.writeLong(task);
    return Fingerprint.of(out.array(), 0, out.size()).toBytes();
  }

  private byte[] ticket(byte[] row, int copy) {
    out.reset();
    out.copy(row, 0, row.length);
    out.writeLong(copy);
    return out.toByteArray();
  }
}

package dev.medallion.silver;

import static java.util.Objects.requireNonNull;

import dev.medallion.runtime.meta.Counters;
import dev.medallion.runtime.stream.State;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.AvroOutput;
import dev.medallion.schemas.wire.Change;
import dev.medallion.schemas.wire.SortedKeys;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Dedup of rows that may be taken back. Every row is stored, in the order of arrival among its
 * equals, either as one that stays or as a duplicate that takes over when the row before it goes.
 */
final class ChangingDedup implements Dedup {
  /**
   * What the coming or going of a row that stays does to the equal rows after it. It holds only
   * their places, since under {@code within} one row can set off a long chain.
   */
  private record Consequences(List<byte[]> demoted, List<byte[]> promoted) {}

  private final @Nullable Long within;
  private final Programs programs;
  private final Verdicts verdicts;
  private final Shelf staying;
  private final Shelf duplicates;
  private final Verdict stillDuplicate;
  private final AvroInput in = new AvroInput();
  private final AvroOutput out = new AvroOutput();

  ChangingDedup(Job job, @Nullable Duration within, Programs programs, Verdicts verdicts) {
    this.within = within == null ? null : Dedup.micros(within);
    this.programs = programs;
    this.verdicts = verdicts;
    staying = job.shelf(Space.FIRST_ROWS);
    duplicates = job.shelf(Space.DUPLICATE_ROWS);
    stillDuplicate = new Verdict.Removed(job.counter(Counters.DUPLICATES), List.of());
  }

  /** A row's key here: its fingerprint, time of ingestion, scan, arrival and ticket. */
  static byte[] place(Program row, byte[] ticket) {
    return ByteBuffer.allocate(Fingerprint.BYTES + 3 * Long.BYTES + ticket.length)
        .put(row.fingerprint().toBytes())
        .put(SortedKeys.sortable(row.ingestedAt()))
        .put(SortedKeys.sortable(row.envelope().scan()))
        .put(SortedKeys.sortable(row.envelope().arrival()))
        .put(ticket)
        .array();
  }

  @Override
  public void add(Program row, byte[] ticket) {
    byte[] place = place(row, ticket);
    out.reset();
    out.writeLong(row.input().id());
    out.writeBytes(row.record());
    byte[] stored = out.toByteArray();
    Shelf.Entry earlier = staying.last(equalRows(place), place);
    if (earlier != null && Arrays.compareUnsigned(place, reach(earlier.key())) < 0) {
      duplicates.put(place, stored);
      verdicts.countDuplicate(1);
      return;
    }
    Change change = row.envelope().change();
    Verdict verdict = row.judge(ticket);
    Consequences consequences = consequences(place, reach(place));
    staying.put(place, stored);
    demote(consequences);
    verdicts.carryOut(
        consequences.demoted().isEmpty() ? change : Change.UPDATE_POSTIMAGE, verdict, ticket);
    promote(consequences);
  }

  @Override
  public void remove(Change change, byte[] place) {
    if (duplicates.take(place) != null) {
      verdicts.countDuplicate(-1);
    } else if (staying.get(place) != null) {
      Consequences consequences = consequences(place, Bytes.successor(place));
      staying.delete(place);
      verdicts.undo(
          consequences.promoted().isEmpty() ? change : Change.UPDATE_PREIMAGE, ticket(place));
      demote(consequences);
      promote(consequences);
    }
  }

  /** Only reads and judges, given that the rows after a place and before a bound are duplicates. */
  private Consequences consequences(byte[] place, byte[] bound) {
    Consequences found = new Consequences(new ArrayList<>(), new ArrayList<>());
    byte[] end = State.after(equalRows(place));
    byte[] from = Bytes.successor(place);
    byte[] free = bound;
    while (true) {
      staying.scan(from, free, (demoted, row) -> found.demoted().add(demoted));
      Shelf.Entry stays = staying.first(free, end);
      Shelf.Entry next = duplicates.first(free, stays == null ? end : stays.key());
      if (next == null) {
        return found;
      }
      // A rule that stops the table must do so now, while nothing has changed.
      judge(next);
      found.promoted().add(next.key());
      from = Bytes.successor(next.key());
      free = reach(next.key());
    }
  }

  private Verdict judge(Shelf.Entry entry) {
    in.reset(entry.value(), 0);
    Input input = programs.input(in.readLong());
    return input == null
        ? stillDuplicate
        : programs.load(input, in.readBytes()).judge(ticket(entry.key()));
  }

  private void demote(Consequences consequences) {
    for (byte[] place : consequences.demoted()) {
      duplicates.put(place, requireNonNull(staying.take(place)));
      verdicts.undo(Change.UPDATE_PREIMAGE, ticket(place));
      verdicts.countDuplicate(1);
    }
  }

  private void promote(Consequences consequences) {
    for (byte[] place : consequences.promoted()) {
      Shelf.Entry entry = new Shelf.Entry(place, requireNonNull(duplicates.take(place)));
      staying.put(place, entry.value());
      verdicts.countDuplicate(-1);
      verdicts.carryOut(Change.UPDATE_POSTIMAGE, judge(entry), ticket(place));
    }
  }

  /** The first place that a row that stays does not make a duplicate. */
  private byte[] reach(byte[] place) {
    if (within == null) {
      return State.after(equalRows(place));
    }
    long time = SortedKeys.fromSortable(place, Fingerprint.BYTES);
    return Bytes.join(equalRows(place), SortedKeys.sortable(time + within));
  }

  /** The start of the places of all rows that equal this one. */
  static byte[] equalRows(byte[] place) {
    return Arrays.copyOf(place, Fingerprint.BYTES);
  }

  private static byte[] ticket(byte[] place) {
    return Bytes.from(place, Fingerprint.BYTES + 3 * Long.BYTES);
  }
}

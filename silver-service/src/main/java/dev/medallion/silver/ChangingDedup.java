package dev.medallion.silver;

import dev.medallion.runtime.meta.Counters;
import dev.medallion.runtime.stream.State;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.AvroOutput;
import dev.medallion.schemas.wire.Change;
import dev.medallion.schemas.wire.SortedKeys;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Dedup of rows that may be taken back. Every row is stored, in the order of arrival among its
 * equals, either as one that stays or as a duplicate that takes over when the row before it goes.
 *
 * <p>Under {@code within} one row can set off a long chain. Within 2 days, of equal rows on days 0
 * to 5, those of days 0, 2 and 4 stay. When day 0 goes, 1 takes over and displaces 2, so that 3
 * takes over, and so on. A chain is walked one row at a time, and never held in memory.
 */
final class ChangingDedup implements Dedup {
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
    Shelf.Entry chain = nextToStay(place, reach(place));
    rehearse(chain);
    staying.put(place, stored);
    boolean displaces = displaceAfter(place);
    verdicts.carryOut(displaces ? Change.UPDATE_POSTIMAGE : change, verdict, ticket);
    promote(chain);
  }

  @Override
  public void remove(Change change, byte[] place) {
    if (duplicates.take(place) != null) {
      verdicts.countDuplicate(-1);
    } else if (staying.get(place) != null) {
      Shelf.Entry chain = nextToStay(place, Bytes.successor(place));
      rehearse(chain);
      staying.delete(place);
      verdicts.undo(chain == null ? change : Change.UPDATE_PREIMAGE, ticket(place));
      promote(chain);
    }
  }

  /** The first row from {@code free} on that equals the one at this place, if it is a duplicate. */
  private Shelf.@Nullable Entry nextToStay(byte[] place, byte[] free) {
    byte[] end = State.after(equalRows(place));
    Shelf.Entry stays = staying.first(free, end);
    return duplicates.first(free, stays == null ? end : stays.key());
  }

  /** Judges a chain's rows, so that a rule that stops the table does so before anything changes. */
  private void rehearse(Shelf.@Nullable Entry chain) {
    for (Shelf.Entry row = chain; row != null; row = nextToStay(row.key(), reach(row.key()))) {
      judge(row);
    }
  }

  private void promote(Shelf.@Nullable Entry chain) {
    for (Shelf.Entry row = chain; row != null; row = nextToStay(row.key(), reach(row.key()))) {
      displaceAfter(row.key());
      duplicates.delete(row.key());
      staying.put(row.key(), row.value());
      verdicts.countDuplicate(-1);
      verdicts.carryOut(Change.UPDATE_POSTIMAGE, judge(row), ticket(row.key()));
    }
  }

  /** Makes duplicates of the rows that stayed within a row's reach, and says if there were any. */
  private boolean displaceAfter(byte[] place) {
    byte[] reach = reach(place);
    boolean any = false;
    for (Shelf.Entry row = staying.first(Bytes.successor(place), reach);
        row != null;
        row = staying.first(Bytes.successor(row.key()), reach)) {
      staying.delete(row.key());
      duplicates.put(row.key(), row.value());
      verdicts.undo(Change.UPDATE_PREIMAGE, ticket(row.key()));
      verdicts.countDuplicate(1);
      any = true;
    }
    return any;
  }

  private Verdict judge(Shelf.Entry entry) {
    in.reset(entry.value(), 0);
    Input input = programs.input(in.readLong());
    return input == null
        ? stillDuplicate
        : programs.load(input, in.readBytes()).judge(ticket(entry.key()));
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

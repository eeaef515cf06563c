package dev.medallion.operators.internal.dedup;

import dev.medallion.operators.internal.core.Operator;
import dev.medallion.operators.internal.core.OperatorContext;
import dev.medallion.operators.internal.key.Fingerprint;
import dev.medallion.operators.internal.row.Counter;
import dev.medallion.operators.internal.row.RowChange;
import dev.medallion.operators.internal.state.Bytes;
import dev.medallion.operators.internal.state.PrefixedStore;
import dev.medallion.operators.internal.state.Space;
import dev.medallion.operators.internal.undo.Outcome;
import dev.medallion.runtime.meta.Counters;
import dev.medallion.runtime.stream.State;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.AvroOutput;
import dev.medallion.schemas.wire.Change;
import dev.medallion.schemas.wire.Envelope;
import dev.medallion.schemas.wire.SortedKeys;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Dedup of rows that may be taken back. Every row is stored, in the order of arrival among its
 * equals, either as one that stays or as a duplicate that takes over when the row before it goes.
 *
 * <p>Under {@code within} one row can set off a long chain. Within 2 days, of equal rows on days 0
 * to 5, those of days 0, 2 and 4 stay. When day 0 goes, 1 takes over and displaces 2, so that 3
 * takes over, and so on. A chain is walked one row at a time, and never held in memory.
 */
final class ChangingDedup implements Deduplicator {
  private final OperatorContext context;
  private final @Nullable Long within;
  private final Operator next;
  private final PrefixedStore staying;
  private final PrefixedStore duplicates;
  private final Counter counter;
  private final AvroOutput out = new AvroOutput();

  ChangingDedup(OperatorContext context, @Nullable Duration within, Operator next) {
    this.context = context;
    this.within = within == null ? null : Deduplicator.micros(within);
    this.next = next;
    staying = context.store(Space.FIRST_ROWS);
    duplicates = context.store(Space.DUPLICATE_ROWS);
    counter = context.counter(Counters.DUPLICATES);
  }

  /** A row's key here: its fingerprint, time of ingestion, scan, arrival and id. */
  static byte[] place(Fingerprint fingerprint, long ingestedAt, Envelope envelope, byte[] id) {
    return ByteBuffer.allocate(Fingerprint.BYTES + 3 * Long.BYTES + id.length)
        .put(fingerprint.toBytes())
        .put(SortedKeys.sortable(ingestedAt))
        .put(SortedKeys.sortable(envelope.scan()))
        .put(SortedKeys.sortable(envelope.arrival()))
        .put(id)
        .array();
  }

  /** The start of the places of all rows that equal this one. */
  static byte[] equalRows(byte[] place) {
    return Arrays.copyOf(place, Fingerprint.BYTES);
  }

  @Override
  public void add(RowChange row, Fingerprint fingerprint, long ingestedAt) {
    byte[] place = place(fingerprint, ingestedAt, row.envelope(), context.ids().of(row));
    out.reset();
    out.writeLong(context.sources().idOf(row.branch()));
    out.writeBytes(row.record());
    byte[] stored = out.toByteArray();
    PrefixedStore.Entry earlier = staying.last(equalRows(place), place);
    if (earlier != null && Arrays.compareUnsigned(place, reach(earlier.key())) < 0) {
      duplicates.put(place, stored);
      countDuplicate(1);
      return;
    }
    next.rehearse(row);
    PrefixedStore.Entry chain = nextToStay(place, reach(place));
    rehearse(chain);
    staying.put(place, stored);
    next.accept(displaceAfter(place) ? row.as(Change.UPDATE_POSTIMAGE) : row);
    promote(chain);
  }

  @Override
  public void remove(Change change, byte[] place) {
    if (duplicates.take(place) != null) {
      countDuplicate(-1);
      return;
    }
    byte[] stored = staying.get(place);
    if (stored != null) {
      PrefixedStore.Entry chain = nextToStay(place, Bytes.successor(place));
      rehearse(chain);
      staying.delete(place);
      next.accept(
          revive(
              new PrefixedStore.Entry(place, stored),
              chain == null ? change : Change.UPDATE_PREIMAGE));
      promote(chain);
    }
  }

  /** The first row from {@code free} on that equals the one at this place, if it is a duplicate. */
  private PrefixedStore.@Nullable Entry nextToStay(byte[] place, byte[] free) {
    byte[] end = State.after(equalRows(place));
    PrefixedStore.Entry stays = staying.first(free, end);
    return duplicates.first(free, stays == null ? end : stays.key());
  }

  /**
   * So that a rule that stops the table at one of a chain's rows does so before anything changes.
   */
  private void rehearse(PrefixedStore.@Nullable Entry chain) {
    for (PrefixedStore.Entry each = chain;
        each != null;
        each = nextToStay(each.key(), reach(each.key()))) {
      RowChange row = revive(each, Change.UPDATE_POSTIMAGE);
      if (row.branch() >= 0) {
        context.admission().admit(row.branch(), 0, row.record());
        next.rehearse(row);
      }
    }
  }

  private void promote(PrefixedStore.@Nullable Entry chain) {
    for (PrefixedStore.Entry each = chain;
        each != null;
        each = nextToStay(each.key(), reach(each.key()))) {
      displaceAfter(each.key());
      duplicates.delete(each.key());
      staying.put(each.key(), each.value());
      countDuplicate(-1);
      RowChange row = revive(each, Change.UPDATE_POSTIMAGE);
      if (row.branch() >= 0) {
        next.accept(row);
      } else {
        // The table no longer reads this row's input, so the row goes on counting as a duplicate.
        context.account().settle(row, new Outcome.Removed(counter));
      }
    }
  }

  /** Makes duplicates of the rows that stayed within a row's reach, and says if there were any. */
  private boolean displaceAfter(byte[] place) {
    byte[] reach = reach(place);
    boolean any = false;
    for (PrefixedStore.Entry each = staying.first(Bytes.successor(place), reach);
        each != null;
        each = staying.first(Bytes.successor(each.key()), reach)) {
      staying.delete(each.key());
      duplicates.put(each.key(), each.value());
      next.accept(revive(each, Change.UPDATE_PREIMAGE));
      countDuplicate(1);
      any = true;
    }
    return any;
  }

  private RowChange revive(PrefixedStore.Entry entry, Change change) {
    AvroInput in = Bytes.read(entry.value());
    int branch = context.sources().branchOf(in.readLong());
    byte[] record = in.readBytes();
    RowChange row = context.sources().row(in.begin(record).as(change), branch, 0, record);
    row.setId(Bytes.from(entry.key(), Fingerprint.BYTES + 3 * Long.BYTES));
    return row;
  }

  /** The first place that a row that stays does not make a duplicate. */
  private byte[] reach(byte[] place) {
    if (within == null) {
      return State.after(equalRows(place));
    }
    long time = SortedKeys.fromSortable(place, Fingerprint.BYTES);
    return Bytes.join(equalRows(place), SortedKeys.sortable(time + within));
  }

  private void countDuplicate(int sign) {
    context.account().countUnder(counter, sign);
  }
}

package dev.medallion.operators.internal.undo;

import dev.medallion.operators.internal.row.Counter;
import dev.medallion.operators.internal.state.Bytes;
import dev.medallion.operators.internal.state.PrefixedStore;
import dev.medallion.operators.internal.state.RowMemos;
import dev.medallion.operators.internal.state.Space;
import dev.medallion.runtime.meta.Quarantined;
import dev.medallion.runtime.stream.Audit;
import dev.medallion.runtime.stream.State;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.AvroOutput;
import dev.medallion.schemas.wire.CorruptRecordException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The outcome of each row that may be taken back, by the row's id. */
public final class UndoLog {
  private static final int KEPT = 0;
  private static final int KEPT_IN_SILVER_1 = 1;
  private static final int REMOVED = 2;
  private static final int SET_ASIDE = 3;

  /** {@code counters} are those of the expectations that the row met. */
  record Entry(Outcome outcome, List<Counter> counters) {}

  private final Audit audit;
  private final RowMemos entries;
  private final @Nullable PrefixedStore silver1;
  private final RowMemos gold1Records;
  private final RowMemos gold1Quarantined;
  private final AvroOutput out = new AvroOutput();

  /** Version 1 of the state has its entries in three other spaces, which only ever shrink. */
  UndoLog(State state, Audit audit) {
    this.audit = audit;
    entries = new RowMemos(new PrefixedStore(state, Space.UNDO_LOG));
    PrefixedStore outcomes = new PrefixedStore(state, Space.SILVER_1_OUTCOMES);
    silver1 = outcomes.isEmpty() ? null : outcomes;
    gold1Records = new RowMemos(new PrefixedStore(state, Space.GOLD_1_RECORDS));
    gold1Quarantined = new RowMemos(new PrefixedStore(state, Space.GOLD_1_QUARANTINED));
  }

  /** An entry of meta.quarantine as it is stored, so that it can be taken back. */
  public static void write(Quarantined row, AvroOutput out) {
    out.writeString(row.reason());
    out.writeString(row.rowData());
    out.writeColumn(ColumnType.STRING, row.sourceFile());
    out.writeColumn(ColumnType.LONG, row.sourceRow());
    out.writeColumn(ColumnType.STRING, row.detail());
  }

  public static Quarantined readQuarantined(AvroInput in) {
    return new Quarantined(
        in.readString(),
        in.readString(),
        (String) in.readColumn(ColumnType.STRING),
        (Long) in.readColumn(ColumnType.LONG),
        (String) in.readColumn(ColumnType.STRING));
  }

  boolean mayHaveAny() {
    return entries.mayHaveAny()
        || silver1 != null
        || gold1Records.mayHaveAny()
        || gold1Quarantined.mayHaveAny();
  }

  void add(byte[] id, Outcome outcome, List<Counter> counters) {
    out.reset();
    out.writeLong(counters.size());
    counters.forEach(counter -> out.writeString(counter.name()));
    if (outcome instanceof Outcome.Kept kept) {
      out.writeLong(KEPT);
      out.writeBytes(kept.payload());
    } else if (outcome instanceof Outcome.Removed removed) {
      out.writeLong(REMOVED);
      out.writeString(removed.under().name());
    } else if (outcome instanceof Outcome.SetAside aside) {
      out.writeLong(SET_ASIDE);
      write(aside.row(), out);
    }
    entries.add(id, out.toByteArray());
  }

  /** Forgets and returns the newest entry of a row. */
  @Nullable Entry take(byte[] id) {
    return find(id, RowMemos::take, PrefixedStore::take);
  }

  /** The entry that {@link #take} would return. */
  @Nullable Entry peek(byte[] id) {
    return find(id, RowMemos::peek, PrefixedStore::get);
  }

  private interface Lookup<S> {
    byte @Nullable [] in(S store, byte[] id);
  }

  private @Nullable Entry find(byte[] id, Lookup<RowMemos> memo, Lookup<PrefixedStore> value) {
    byte[] entry = memo.in(entries, id);
    if (entry == null && silver1 != null) {
      entry = value.in(silver1, id);
    }
    if (entry != null) {
      return parse(entry);
    }
    byte[] record = memo.in(gold1Records, id);
    if (record != null) {
      return new Entry(new Outcome.Kept(record), List.of());
    }
    byte[] row = memo.in(gold1Quarantined, id);
    return row == null
        ? null
        : new Entry(new Outcome.SetAside(readQuarantined(Bytes.read(row))), List.of());
  }

  private Entry parse(byte[] entry) {
    AvroInput in = Bytes.read(entry);
    List<Counter> counters = new ArrayList<>();
    for (long left = in.readLong(); left > 0; left--) {
      counters.add(Counter.of(audit, in.readString()));
    }
    Outcome outcome =
        switch ((int) in.readLong()) {
          case KEPT -> new Outcome.Kept(in.readBytes());
          case KEPT_IN_SILVER_1 -> new Outcome.Kept(Bytes.from(entry, in.position()));
          case REMOVED -> new Outcome.Removed(Counter.of(audit, in.readString()));
          case SET_ASIDE -> new Outcome.SetAside(readQuarantined(in));
          default -> throw new CorruptRecordException("what was done with its row is not readable");
        };
    return new Entry(outcome, counters);
  }
}

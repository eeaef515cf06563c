package dev.medallion.gold;

import dev.medallion.runtime.stream.State;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.AvroOutput;
import dev.medallion.schemas.wire.Envelope;
import dev.medallion.schemas.wire.Keys;
import dev.medallion.schemas.wire.SortedKeys;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One group's totals and the row that stands for it, from its first share of a commit to the end.
 */
final class Group {
  private static final byte[] NONE = {};

  /** The group, its two maps, and its place among the changed groups. */
  private static final int BYTES_AROUND_A_GROUP = 640;

  private static final int BYTES_AROUND_A_COLUMN = 96;

  /** Its key as other readers of the topic see it. */
  final byte[] key;

  /** Its key in the store, which also says what the table was grouped by. */
  final byte[] id;

  final Map<String, @Nullable Value> columns;
  final long end;
  final boolean wasStored;
  long rows;
  Envelope newest = Envelope.PLAIN;

  /** The record that the table holds for it, or empty. */
  byte[] written = NONE;

  /** Its entry in the quarantine, or empty. */
  byte[] setAside = NONE;

  private final Layout layout;
  private final State state;
  private final Keys keys;
  private final Map<Long, Accumulator> totals = new LinkedHashMap<>();

  Group(
      Layout layout,
      State state,
      Keys keys,
      byte[] key,
      byte[] id,
      Map<String, @Nullable Value> columns,
      long end) {
    this.layout = layout;
    this.state = state;
    this.keys = keys;
    this.key = key;
    this.id = id;
    this.columns = columns;
    this.end = end;
    byte[] stored = state.get(SortedKeys.key(Stored.GROUP, id));
    this.wasStored = stored != null;
    if (stored != null) {
      AvroInput in = Stored.read(stored);
      written = in.readBytes();
      setAside = in.readBytes();
      merge(in);
    }
  }

  /** Takes in a count of rows and their accumulators. */
  void merge(AvroInput in) {
    rows += in.readLong();
    for (long left = in.readLong(); left > 0; left--) {
      long aggregate = in.readLong();
      total(aggregate, Accumulator.Kind.read(in)).merge(in, new Entries(state, id, aggregate));
    }
  }

  Accumulator total(long aggregate, Accumulator.Kind kind) {
    return totals.computeIfAbsent(aggregate, unused -> kind.create(layout, keys));
  }

  long heapBytes() {
    long bytes = BYTES_AROUND_A_GROUP + 2L * id.length + written.length + setAside.length;
    for (Value value : columns.values()) {
      bytes += BYTES_AROUND_A_COLUMN + Value.heapBytes(value);
    }
    for (Accumulator total : totals.values()) {
      bytes += total.heapBytes();
    }
    return bytes;
  }

  /** Forgets the aggregates that the definition no longer has. */
  void keepOnly(Set<Long> aggregates) {
    for (Iterator<Long> each = totals.keySet().iterator(); each.hasNext(); ) {
      long aggregate = each.next();
      if (!aggregates.contains(aggregate)) {
        new Entries(state, id, aggregate).clear();
        each.remove();
      }
    }
  }

  /** Leaves nothing of a group that has no rows. */
  void empty() {
    if (totals.values().stream()
        .anyMatch(total -> total instanceof Distinct || total instanceof Extreme)) {
      Entries.clearGroup(state, id);
    }
    totals.clear();
    rows = 0;
  }

  void store(AvroOutput out) {
    out.reset();
    out.writeBytes(written);
    out.writeBytes(setAside);
    out.writeLong(rows);
    out.writeLong(totals.size());
    totals.forEach(
        (aggregate, total) -> {
          out.writeLong(aggregate);
          total.kind().write(out);
          total.write(out);
        });
    state.put(SortedKeys.key(Stored.GROUP, id), out.toByteArray());
  }
}

package dev.medallion.gold;

import dev.medallion.pipeline.expression.AggregateCall;
import dev.medallion.runtime.internal.MemoryBudget;
import dev.medallion.runtime.stream.StepContext;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.wire.AvroOutput;
import dev.medallion.schemas.wire.Envelope;
import dev.medallion.schemas.wire.Keys;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Combines rows by group in memory, and sends each group's share when the task commits or memory
 * runs short.
 */
final class Shares {
  /** A time after every time: the end of a group that never closes. */
  static final long OPEN = Long.MAX_VALUE;

  private static final int MEMORY_BYTES = 12 << 20;
  private static final int MESSAGE_BYTES = 512 << 10;
  private static final int BYTES_AROUND_A_SHARE = 240;

  /** What some rows add to one group. */
  static final class Share {
    private final MapKey key;
    private final byte[] columns;
    private final long end;
    final Accumulator[] totals;
    private long rows;
    private Envelope newest = Envelope.PLAIN;
    private int bytes;

    private Share(MapKey key, byte[] columns, long end, Accumulator[] totals) {
      this.key = key;
      this.columns = columns;
      this.end = end;
      this.totals = totals;
    }
  }

  private final Layout layout;
  private final StepContext context;
  private final List<String> keyNames;
  private final Keys keys;
  private final MapKey probe = new MapKey(new byte[0]);
  private final Map<MapKey, Share> shares = new LinkedHashMap<>();
  private final AvroOutput out = new AvroOutput();
  private final MemoryBudget.Allowance memory = MemoryBudget.PROCESS.allow(MEMORY_BYTES);
  private List<AggregateCall> calls = List.of();
  private long[] ids = {};

  Shares(Layout layout, StepContext context) {
    this.layout = layout;
    this.context = context;
    this.keyNames = layout.keyNames();
    this.keys = new Keys(layout.zone());
  }

  /** Stands for an aggregate in shares and in the store, whichever measures use it. */
  static long id(AggregateCall call) {
    return Identities.tag(call.canonicalText());
  }

  /** Sets the aggregates of the rows that follow. */
  void use(List<AggregateCall> aggregates, long[] theirIds) {
    if (!Arrays.equals(ids, theirIds)) {
      flush();
      calls = aggregates;
      ids = theirIds;
    }
  }

  /**
   * The share of the group with these values, which closes once the watermark passes {@code end}.
   */
  Share of(ColumnType[] types, @Nullable Object[] values, long end) {
    keys.reset();
    for (int i = 0; i < types.length; i++) {
      keys.add(types[i], values[i]);
    }
    probe.point(keys.array(), keys.size());
    Share share = shares.get(probe);
    return share == null ? begin(types, values, end) : share;
  }

  /** Counts a row whose values were just added to a share, which grew by so many bytes. */
  void count(Share share, Envelope row, int grown) {
    share.rows += row.change().sign();
    if (row.scan() >= share.newest.scan()) {
      share.newest = row;
    }
    share.bytes += grown;
    if (grown != 0) {
      memory.add(grown);
    }
    if (memory.isFull()) {
      flush();
    } else if (share.bytes > MESSAGE_BYTES) {
      shares.remove(share.key);
      memory.add(-share.bytes);
      send(share);
    }
  }

  /** Makes the one group of a table with no keys exist, rows or no rows. */
  void sendEmpty() {
    begin(new ColumnType[0], new Object[0], OPEN, new MapKey(new byte[0]));
    flush();
  }

  void flush() {
    shares.values().forEach(this::send);
    discard();
  }

  void discard() {
    shares.clear();
    memory.clear();
  }

  private Share begin(ColumnType[] types, @Nullable Object[] values, long end) {
    return begin(types, values, end, probe.copy());
  }

  private Share begin(ColumnType[] types, @Nullable Object[] values, long end, MapKey key) {
    out.reset();
    out.writeLong(types.length);
    for (int i = 0; i < types.length; i++) {
      out.writeString(keyNames.get(i));
      Value.write(
          out, types[i], values[i] instanceof Double real ? (Object) (real + 0.0) : values[i]);
    }
    Accumulator[] totals = new Accumulator[calls.size()];
    Arrays.setAll(totals, i -> Accumulator.Kind.of(calls.get(i).function()).create(layout, keys));
    Share share = new Share(key, out.toByteArray(), end, totals);
    share.bytes =
        BYTES_AROUND_A_SHARE
            + Accumulator.SMALL_BYTES * totals.length
            + key.array().length
            + out.size();
    memory.add(share.bytes);
    shares.put(key, share);
    return share;
  }

  private void send(Share share) {
    Message.SHARE.begin(out);
    out.writeBytes(share.key.array());
    out.writeBytes(share.columns);
    out.writeLong(share.end);
    out.writeLong(share.newest.scan());
    out.writeLong(share.newest.arrival());
    out.writeLong(share.rows);
    out.writeLong(ids.length);
    for (int i = 0; i < ids.length; i++) {
      out.writeLong(ids[i]);
      share.totals[i].kind().write(out);
      share.totals[i].write(out);
    }
    context.send(Layout.GROUPS, share.key.array(), out.toByteArray());
  }
}

package dev.medallion.gold;

import dev.medallion.runtime.internal.LruCache;
import dev.medallion.runtime.internal.MemoryBudget;
import dev.medallion.runtime.stream.State;
import dev.medallion.runtime.stream.StepContext;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.AvroOutput;
import dev.medallion.schemas.wire.SortedKeys;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * The stored rows of a joined table, by bucket. Rows are stored whole, since a later definition may
 * read more of them. The buckets used last are also in memory, with only the columns that are read.
 */
final class JoinedRows {
  private static final int CACHE_BYTES = 32 << 20;
  private static final int BYTES_AROUND_A_ROW = 176;

  /** One row, cut down to the columns that the table reads. */
  static final class Joined {
    final MatchKey key;
    final byte[] projected;

    /** Changes when, and only when, a column that the table reads does. */
    final long version;

    private Joined(MatchKey key, byte[] projected, long version) {
      this.key = key;
      this.projected = projected;
      this.version = version;
    }
  }

  /** One row as the store has it. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared or changed.
  private record Whole(MatchKey key, byte[] record, long version) {}

  private final State state;
  private final int input;
  private final Projections projections;
  private final Identities identities;
  private final LruCache<MapKey, List<Joined>> recent =
      new LruCache<>(MemoryBudget.PROCESS.allow(CACHE_BYTES), JoinedRows::heapBytes);
  private final AvroInput in = new AvroInput();
  private final AvroOutput out = new AvroOutput();

  JoinedRows(Layout layout, int input, StepContext context, Plans plans) {
    this.state = context.state();
    this.input = input;
    this.projections = new Projections(layout, context, plans);
    this.identities = new Identities(context, layout.zone());
  }

  /** Nearly always one row or none. */
  List<Joined> in(byte[] bucket) {
    MapKey key = new MapKey(bucket);
    List<Joined> rows = recent.get(key);
    if (rows == null) {
      rows = new ArrayList<>(1);
      for (Whole row : load(bucket)) {
        rows.add(new Joined(row.key(), projections.of(input, row.record()), row.version()));
      }
      recent.put(key, rows);
    }
    return rows;
  }

  /** Replaces or deletes the row with this key, and returns what the bucket then holds. */
  List<Joined> apply(MatchKey key, byte[] record) {
    List<Joined> rows = new ArrayList<>(in(key.bucket));
    Optional<Joined> old = rows.stream().filter(row -> row.key.meets(key)).findFirst();
    int place = old.map(rows::indexOf).orElse(rows.size());
    old.ifPresent(rows::remove);
    List<Whole> whole = rows.isEmpty() ? new ArrayList<>(1) : load(key.bucket);
    if (old.isPresent() && !rows.isEmpty()) {
      whole.remove(place);
    }
    if (in.begin(record).change().adds()) {
      byte[] projected = projections.of(input, record);
      long version =
          old.filter(row -> Arrays.equals(identities.of(row.projected), identities.of(projected)))
              .map(row -> row.version)
              .orElse(Identities.tag(record));
      rows.add(place, new Joined(key, projected, version));
      whole.add(place, new Whole(key, record, version));
    }
    store(key.bucket, whole);
    recent.put(new MapKey(key.bucket), rows);
    return rows;
  }

  void close() {
    recent.clear();
  }

  private static long heapBytes(MapKey bucket, List<Joined> rows) {
    long bytes = bucket.array().length;
    for (int i = 0; i < rows.size(); i++) {
      bytes += BYTES_AROUND_A_ROW + rows.get(i).key.heapBytes() + rows.get(i).projected.length;
    }
    return bytes;
  }

  private List<Whole> load(byte[] bucket) {
    byte[] stored = state.get(SortedKeys.key(Stored.JOINED, bucket));
    List<Whole> rows = new ArrayList<>(1);
    if (stored != null) {
      AvroInput entry = Stored.read(stored);
      while (entry.position() < stored.length) {
        rows.add(new Whole(MatchKey.read(bucket, entry), entry.readBytes(), entry.readLong()));
      }
    }
    return rows;
  }

  private void store(byte[] bucket, List<Whole> rows) {
    byte[] key = SortedKeys.key(Stored.JOINED, bucket);
    if (rows.isEmpty()) {
      state.delete(key);
      return;
    }
    out.reset();
    for (Whole row : rows) {
      row.key().write(out);
      out.writeBytes(row.record());
      out.writeLong(row.version());
    }
    state.put(key, out.toByteArray());
  }
}

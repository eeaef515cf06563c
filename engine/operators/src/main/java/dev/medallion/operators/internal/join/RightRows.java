package dev.medallion.operators.internal.join;

import dev.medallion.operators.internal.core.OperatorContext;
import dev.medallion.operators.internal.key.Fingerprint;
import dev.medallion.operators.internal.row.RowIds;
import dev.medallion.operators.internal.state.ByteKey;
import dev.medallion.operators.internal.state.Bytes;
import dev.medallion.operators.internal.state.KeyPrefix;
import dev.medallion.operators.internal.state.PrefixedStore;
import dev.medallion.runtime.internal.LruCache;
import dev.medallion.runtime.internal.MemoryBudget;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.AvroOutput;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * The stored rows of a joined table, by bucket. Rows are stored whole, since a later definition may
 * read more of them. The buckets used last are also in memory, with only the columns that are read.
 */
final class RightRows {
  private static final int CACHE_BYTES = 32 << 20;
  private static final int BYTES_AROUND_A_ROW = 176;

  /**
   * One row, cut down to the columns that the plan uses.
   *
   * @param version changes when, and only when, one of those does
   */
  record Partner(MatchKey key, byte[] pruned, long version) {}

  /** One row as the store has it. */
  private record Whole(MatchKey key, byte[] record, long version) {}

  private final PrefixedStore store;
  private final ColumnPruner pruner;
  private final RowIds ids;
  private final LruCache<ByteKey, List<Partner>> recent =
      new LruCache<>(MemoryBudget.PROCESS.allow(CACHE_BYTES), RightRows::heapBytes);
  private final AvroInput in = new AvroInput();
  private final AvroOutput out = new AvroOutput();

  RightRows(OperatorContext context, int position) {
    store = context.store(KeyPrefix.RIGHT_ROWS);
    pruner = new ColumnPruner(context, position);
    ids = context.ids();
  }

  /** Nearly always one row or none. */
  List<Partner> in(byte[] bucket) {
    ByteKey key = new ByteKey(bucket);
    List<Partner> rows = recent.get(key);
    if (rows == null) {
      rows = new ArrayList<>(1);
      for (Whole row : load(bucket)) {
        rows.add(new Partner(row.key(), pruner.prune(row.record()), row.version()));
      }
      recent.put(key, rows);
    }
    return rows;
  }

  /** Replaces or deletes the row with this key, and returns what the bucket then holds. */
  List<Partner> apply(MatchKey key, byte[] record) {
    List<Partner> rows = new ArrayList<>(in(key.bucket));
    Optional<Partner> old = rows.stream().filter(row -> row.key.meets(key)).findFirst();
    int place = old.map(rows::indexOf).orElse(rows.size());
    old.ifPresent(rows::remove);
    List<Whole> whole = rows.isEmpty() ? new ArrayList<>(1) : load(key.bucket);
    if (old.isPresent() && !rows.isEmpty()) {
      whole.remove(place);
    }
    if (in.begin(record).change().adds()) {
      byte[] pruned = pruner.prune(record);
      long version =
          old.filter(row -> ids.areEqual(row.pruned, pruned))
              .map(row -> row.version)
              .orElse(Fingerprint.tag(record));
      rows.add(place, new Partner(key, pruned, version));
      whole.add(place, new Whole(key, record, version));
    }
    store(key.bucket, whole);
    recent.put(new ByteKey(key.bucket), rows);
    return rows;
  }

  void close() {
    recent.clear();
  }

  private static long heapBytes(ByteKey bucket, List<Partner> rows) {
    long bytes = bucket.array().length;
    for (int i = 0; i < rows.size(); i++) {
      bytes += BYTES_AROUND_A_ROW + rows.get(i).key.heapBytes() + rows.get(i).pruned.length;
    }
    return bytes;
  }

  private List<Whole> load(byte[] bucket) {
    byte[] stored = store.get(bucket);
    List<Whole> rows = new ArrayList<>(1);
    if (stored != null) {
      AvroInput entry = Bytes.read(stored);
      while (entry.position() < stored.length) {
        rows.add(new Whole(MatchKey.read(bucket, entry), entry.readBytes(), entry.readLong()));
      }
    }
    return rows;
  }

  private void store(byte[] bucket, List<Whole> rows) {
    if (rows.isEmpty()) {
      store.delete(bucket);
      return;
    }
    out.reset();
    for (Whole row : rows) {
      row.key().write(out);
      out.writeBytes(row.record());
      out.writeLong(row.version());
    }
    store.put(bucket, out.toByteArray());
  }
}

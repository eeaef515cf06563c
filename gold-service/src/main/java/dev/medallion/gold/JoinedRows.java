package dev.medallion.gold;

import dev.medallion.runtime.stream.State;
import dev.medallion.runtime.stream.StepContext;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.AvroOutput;
import dev.medallion.schemas.wire.SortedKeys;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The stored rows of a joined table, by bucket. The buckets used last are also kept in memory. */
final class JoinedRows {
  private static final int CACHED_BUCKETS = 10_000;

  /** One row. It is stored whole, since a later definition may read more of it. */
  static final class Joined {
    final MatchKey key;
    final byte[] record;
    final byte[] projected;

    /** Changes when, and only when, a column that the table reads does. */
    final long version;

    private Joined(MatchKey key, byte[] record, byte[] projected, long version) {
      this.key = key;
      this.record = record;
      this.projected = projected;
      this.version = version;
    }
  }

  private final State state;
  private final int input;
  private final Projections projections;
  private final Identities identities;
  private final Map<MapKey, List<Joined>> recent = new LinkedHashMap<>(16, 0.75f, true);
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
    List<Joined> rows = recent.computeIfAbsent(new MapKey(bucket), unused -> load(bucket));
    if (recent.size() > CACHED_BUCKETS) {
      recent.remove(recent.keySet().iterator().next());
    }
    return rows;
  }

  /** Replaces or deletes the row with this key, and returns what the bucket then holds. */
  List<Joined> apply(MatchKey key, byte[] record) {
    List<Joined> rows = new ArrayList<>(in(key.bucket));
    Optional<Joined> old = rows.stream().filter(row -> row.key.meets(key)).findFirst();
    int place = old.map(rows::indexOf).orElse(rows.size());
    old.ifPresent(rows::remove);
    if (in.begin(record).change().adds()) {
      byte[] projected = projections.of(input, record);
      long version =
          old.filter(row -> Arrays.equals(identities.of(row.projected), identities.of(projected)))
              .map(row -> row.version)
              .orElse(Identities.tag(record));
      rows.add(place, new Joined(key, record, projected, version));
    }
    store(key.bucket, rows);
    recent.put(new MapKey(key.bucket), rows);
    return rows;
  }

  private List<Joined> load(byte[] bucket) {
    byte[] stored = state.get(SortedKeys.key(Stored.JOINED, bucket));
    List<Joined> rows = new ArrayList<>(1);
    if (stored != null) {
      AvroInput entry = Stored.read(stored);
      while (entry.position() < stored.length) {
        MatchKey key = MatchKey.read(bucket, entry);
        byte[] record = entry.readBytes();
        rows.add(new Joined(key, record, projections.of(input, record), entry.readLong()));
      }
    }
    return rows;
  }

  private void store(byte[] bucket, List<Joined> rows) {
    byte[] key = SortedKeys.key(Stored.JOINED, bucket);
    if (rows.isEmpty()) {
      state.delete(key);
      return;
    }
    out.reset();
    for (Joined row : rows) {
      row.key.write(out);
      out.writeBytes(row.record);
      out.writeLong(row.version);
    }
    state.put(key, out.toByteArray());
  }
}

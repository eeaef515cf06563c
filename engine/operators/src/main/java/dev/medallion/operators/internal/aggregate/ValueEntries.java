package dev.medallion.operators.internal.aggregate;

import dev.medallion.operators.internal.state.Bytes;
import dev.medallion.operators.internal.state.PrefixedStore;
import dev.medallion.runtime.stream.State;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.AvroOutput;
import org.jspecify.annotations.Nullable;

/** The values behind one aggregate of one group: each an entry of the store, with its count. */
record ValueEntries(PrefixedStore store, byte[] prefix) {
  void clear() {
    store.forEach(prefix, (key, value) -> store.delete(key));
  }

  /** Changes a value's count. Returns 1 when the value is new, -1 when it is gone, and else 0. */
  int change(byte[] valueKey, long by, @Nullable TypedValue value, AvroOutput out) {
    byte[] key = Bytes.join(prefix, valueKey);
    byte[] stored = store.get(key);
    long count = (stored == null ? 0 : Bytes.read(stored).readLong()) + by;
    if (count > 0) {
      out.reset();
      out.writeLong(count);
      TypedValue.write(out, value);
      store.put(key, out.toByteArray());
      return stored == null ? 1 : 0;
    }
    if (stored == null) {
      return 0;
    }
    store.delete(key);
    return -1;
  }

  /**
   * The next value above one that is gone. Starting there, rather than at the first, skips the
   * tombstones that RocksDB keeps for all that went before.
   */
  @Nullable TypedValue above(byte[] valueKey) {
    return valueOf(store.first(Bytes.join(prefix, valueKey), State.after(prefix)));
  }

  @Nullable TypedValue below(byte[] valueKey) {
    return valueOf(store.last(prefix, Bytes.join(prefix, valueKey)));
  }

  private static @Nullable TypedValue valueOf(PrefixedStore.@Nullable Entry entry) {
    if (entry == null) {
      return null;
    }
    AvroInput in = Bytes.read(entry.value());
    in.readLong();
    return TypedValue.read(in);
  }
}

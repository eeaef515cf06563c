package dev.medallion.gold;

import static java.util.Objects.requireNonNull;

import dev.medallion.runtime.stream.State;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.AvroOutput;
import dev.medallion.schemas.wire.SortedKeys;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The values behind one aggregate of one group: each an entry of the store, with its count. */
final class Entries {
  private final State state;
  private final byte[] group;
  private final long aggregate;

  Entries(State state, byte[] group, long aggregate) {
    this.state = state;
    this.group = group;
    this.aggregate = aggregate;
  }

  static void clearGroup(State state, byte[] group) {
    clear(state, SortedKeys.key(Stored.ENTRY, group));
  }

  void clear() {
    clear(state, key(new byte[0]));
  }

  /** Changes a value's count. Returns 1 when the value is new, -1 when it is gone, and else 0. */
  int change(byte[] valueKey, long by, @Nullable Value value, AvroOutput out) {
    byte[] key = key(valueKey);
    byte[] stored = state.get(key);
    long count = (stored == null ? 0 : Stored.read(stored).readLong()) + by;
    if (count > 0) {
      out.reset();
      out.writeLong(count);
      Value.write(out, value);
      state.put(key, out.toByteArray());
      return stored == null ? 1 : 0;
    }
    if (stored == null) {
      return 0;
    }
    state.delete(key);
    return -1;
  }

  /**
   * The next value above one that is gone. Starting there, rather than at the first, avoids the
   * store's marks for all that went before.
   */
  @Nullable Value above(byte[] valueKey) {
    List<Value> found = new ArrayList<>(1);
    state.scan(key(valueKey), State.after(key(new byte[0])), first(found));
    return found.isEmpty() ? null : found.get(0);
  }

  @Nullable Value below(byte[] valueKey) {
    List<Value> found = new ArrayList<>(1);
    state.scanBackward(key(new byte[0]), key(valueKey), first(found));
    return found.isEmpty() ? null : found.get(0);
  }

  private byte[] key(byte[] valueKey) {
    return SortedKeys.key(Stored.ENTRY, group, SortedKeys.sortable(aggregate), valueKey);
  }

  private static State.Visitor first(List<Value> found) {
    return (key, stored) -> {
      AvroInput in = Stored.read(stored);
      in.readLong();
      found.add(requireNonNull(Value.read(in)));
      return false;
    };
  }

  private static void clear(State state, byte[] prefix) {
    Stored.scan(
        state,
        prefix,
        (key, value) -> {
          state.delete(key);
          return true;
        });
  }
}

package dev.medallion.silver;

import dev.medallion.runtime.stream.State;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One space of the state as a sorted map, whose keys are given without the space's byte. */
record Shelf(State state, Space space) {
  /** A key and its value. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared or changed.
  record Entry(byte[] key, byte[] value) {}

  byte @Nullable [] get(byte[] key) {
    return state.get(space.key(key));
  }

  void put(byte[] key, byte[] value) {
    state.put(space.key(key), value);
  }

  void delete(byte[] key) {
    state.delete(space.key(key));
  }

  /** Removes an entry and returns its value. */
  byte @Nullable [] take(byte[] key) {
    byte[] value = get(key);
    if (value != null) {
      delete(key);
    }
    return value;
  }

  /** Visits the entries with {@code from <= key < to}, smallest first. */
  void scan(byte[] from, byte[] to, State.Visitor visitor) {
    if (Arrays.compareUnsigned(from, to) < 0) {
      state.scan(
          space.key(from), space.key(to), (key, value) -> visitor.visit(Bytes.from(key, 1), value));
    }
  }

  @Nullable Entry first(byte[] from, byte[] to) {
    List<Entry> found = new ArrayList<>(1);
    if (Arrays.compareUnsigned(from, to) < 0) {
      state.scan(space.key(from), space.key(to), takeOne(found));
    }
    return found.isEmpty() ? null : found.get(0);
  }

  @Nullable Entry last(byte[] from, byte[] to) {
    List<Entry> found = new ArrayList<>();
    state.scanBackward(space.key(from), space.key(to), takeOne(found));
    return found.isEmpty() ? null : found.get(0);
  }

  private static State.Visitor takeOne(List<Entry> found) {
    return (key, value) -> {
      found.add(new Entry(Bytes.from(key, 1), value));
      return false;
    };
  }
}

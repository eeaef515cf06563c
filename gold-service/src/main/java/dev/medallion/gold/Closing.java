package dev.medallion.gold;

import dev.medallion.runtime.stream.State;
import dev.medallion.schemas.wire.SortedKeys;
import java.util.Arrays;

/** Removes groups from the store once every task that reads rows has passed their end. */
final class Closing {
  private static final byte[] NOTHING = {0};

  private final State state;
  private final int readers;
  private boolean moved;

  Closing(State state, int readers) {
    this.state = state;
    this.readers = readers;
  }

  void opened(Group group) {
    if (group.end != Shares.OPEN) {
      state.put(key(group), NOTHING);
    }
  }

  void deleted(Group group) {
    if (group.end != Shares.OPEN) {
      state.delete(key(group));
    }
  }

  void passed(long reader, long time) {
    state.put(
        SortedKeys.key(Stored.PASSED, SortedKeys.sortable(reader)), SortedKeys.sortable(time));
    moved = true;
  }

  /** The groups must all be in the store. Their rows stay in the table. */
  void flush() {
    if (!moved) {
      return;
    }
    moved = false;
    long least = Shares.OPEN;
    for (int reader = 0; reader < readers; reader++) {
      byte[] time = state.get(SortedKeys.key(Stored.PASSED, SortedKeys.sortable(reader)));
      if (time == null) {
        return;
      }
      least = Math.min(least, SortedKeys.fromSortable(time, 0));
    }
    state.scan(
        SortedKeys.key(Stored.CLOSING),
        SortedKeys.key(Stored.CLOSING, SortedKeys.sortable(least)),
        (key, nothing) -> {
          byte[] group = Arrays.copyOfRange(key, 1 + Long.BYTES, key.length);
          Entries.clearGroup(state, group);
          state.delete(SortedKeys.key(Stored.GROUP, group));
          state.delete(key);
          return true;
        });
  }

  private static byte[] key(Group group) {
    return SortedKeys.key(Stored.CLOSING, SortedKeys.sortable(group.end), group.id);
  }
}

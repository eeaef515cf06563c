package dev.medallion.bronze;

import dev.medallion.runtime.internal.MemoryBudget;
import dev.medallion.runtime.stream.State;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The blocks that wait for earlier ones, each under the number of the row at which it is due. Most
 * wait briefly, so they go to the state only at a commit, or when memory is short.
 */
final class EarlyBlocks {
  private static final byte[] PREFIX = {'e'};
  private static final int MOST_BYTES = 64 << 20;

  private final State state;
  private final Map<Long, byte[]> unstored = new HashMap<>();
  private final MemoryBudget.Allowance memory = MemoryBudget.PROCESS.allow(MOST_BYTES);

  EarlyBlocks(State state) {
    this.state = state;
  }

  void put(long row, byte[] block) {
    if (memory.isFull()) {
      flush();
    }
    byte[] same = unstored.put(row, block);
    memory.add(block.length - (same == null ? 0 : same.length));
  }

  byte @Nullable [] take(long row) {
    byte[] stored = state.get(key(row));
    if (stored != null) {
      state.delete(key(row));
    }
    byte[] block = unstored.remove(row);
    if (block == null) {
      return stored;
    }
    memory.add(-block.length);
    return block;
  }

  /** {@code row} is the one that is due, before which no block waits. */
  boolean anyFrom(long row) {
    List<byte[]> found = new ArrayList<>(1);
    state.scan(key(row), State.after(PREFIX), (key, block) -> !found.add(key));
    return !found.isEmpty() || !unstored.isEmpty();
  }

  void flush() {
    unstored.forEach((row, block) -> state.put(key(row), block));
    discard();
  }

  void discard() {
    unstored.clear();
    memory.clear();
  }

  private static byte[] key(long row) {
    return ByteBuffer.allocate(PREFIX.length + Long.BYTES).put(PREFIX).putLong(row).array();
  }
}

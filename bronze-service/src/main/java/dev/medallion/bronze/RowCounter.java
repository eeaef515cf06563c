package dev.medallion.bronze;

import dev.medallion.runtime.stream.State;
import java.nio.ByteBuffer;

/** How many rows a step has passed on, which is the number of the next. It is kept in the state. */
final class RowCounter {
  private static final byte[] KEY = {'#'};

  private final State state;
  private long next;
  private long stored;

  RowCounter(State state) {
    this.state = state;
    byte[] value = state.get(KEY);
    this.stored = value == null ? 0 : ByteBuffer.wrap(value).getLong();
    this.next = stored;
  }

  long next() {
    return next;
  }

  void advance() {
    next++;
  }

  void flush() {
    if (next != stored) {
      state.put(KEY, ByteBuffer.allocate(Long.BYTES).putLong(next).array());
      stored = next;
    }
  }
}

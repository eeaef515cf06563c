package dev.medallion.silver;

import dev.medallion.runtime.internal.MemoryBudget;
import java.nio.ByteBuffer;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Holds writes to a shelf in bounded memory, so that only the last of each key reaches it. */
final class WriteBuffer {
  private static final int MOST_BYTES = 16 << 20;
  private static final int BYTES_AROUND_AN_ENTRY = 144;

  private final Shelf shelf;
  private final Map<ByteBuffer, byte @Nullable []> written = new LinkedHashMap<>();
  private final MemoryBudget.Allowance memory = MemoryBudget.PROCESS.allow(MOST_BYTES);

  WriteBuffer(Shelf shelf) {
    this.shelf = shelf;
  }

  byte @Nullable [] get(byte[] key) {
    ByteBuffer wrapped = ByteBuffer.wrap(key);
    byte[] value = written.get(wrapped);
    return value != null || written.containsKey(wrapped) ? value : shelf.get(key);
  }

  /** A null value deletes the entry. */
  void put(byte[] key, byte @Nullable [] value) {
    byte[] old = written.put(ByteBuffer.wrap(key), value);
    memory.add(old == null ? key.length + BYTES_AROUND_AN_ENTRY : -old.length);
    memory.add(value == null ? 0 : value.length);
    if (memory.isFull()) {
      flush();
    }
  }

  @SuppressWarnings("ByteBufferBackingArray") // Each buffer wraps one whole array.
  void flush() {
    written.forEach(
        (key, value) -> {
          if (value == null) {
            shelf.delete(key.array());
          } else {
            shelf.put(key.array(), value);
          }
        });
    discard();
  }

  void discard() {
    written.clear();
    memory.clear();
  }
}

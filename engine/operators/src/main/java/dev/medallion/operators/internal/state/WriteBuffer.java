package dev.medallion.operators.internal.state;

import dev.medallion.runtime.internal.MemoryBudget;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Holds writes to a store in bounded memory, so that only the last of each key reaches it. */
public final class WriteBuffer {
  private static final int MOST_BYTES = 16 << 20;
  private static final int BYTES_AROUND_AN_ENTRY = 144;

  private final PrefixedStore store;
  private final Map<ByteKey, byte @Nullable []> written = new LinkedHashMap<>();
  private final MemoryBudget.Allowance memory = MemoryBudget.PROCESS.allow(MOST_BYTES);

  public WriteBuffer(PrefixedStore store) {
    this.store = store;
  }

  public byte @Nullable [] get(byte[] key) {
    ByteKey wrapped = new ByteKey(key);
    byte[] value = written.get(wrapped);
    return value != null || written.containsKey(wrapped) ? value : store.get(key);
  }

  /** A null value deletes the entry. */
  public void put(byte[] key, byte @Nullable [] value) {
    byte[] old = written.put(new ByteKey(key), value);
    memory.add(old == null ? key.length + BYTES_AROUND_AN_ENTRY : -old.length);
    memory.add(value == null ? 0 : value.length);
    if (memory.isFull()) {
      flush();
    }
  }

  public void flush() {
    written.forEach(
        (key, value) -> {
          if (value == null) {
            store.delete(key.array());
          } else {
            store.put(key.array(), value);
          }
        });
    discard();
  }

  public void discard() {
    written.clear();
    memory.clear();
  }
}

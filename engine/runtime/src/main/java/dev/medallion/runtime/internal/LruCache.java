package dev.medallion.runtime.internal;

import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.ToLongBiFunction;
import org.jspecify.annotations.Nullable;

/**
 * The values that were used last, as many as an allowance of the {@link MemoryBudget} holds, and
 * always the very last. A value may grow while it is in use: it is weighed again when the next one
 * is asked for. For one thread. Clear it when it is no longer needed.
 */
public final class LruCache<K, V> {
  /** A node of the map, a {@link Weighed} and a small key. */
  private static final int BYTES_AROUND_A_VALUE = 144;

  private static final class Weighed<V> {
    final V value;
    long bytes;

    Weighed(V value) {
      this.value = value;
    }
  }

  private final MemoryBudget.Allowance allowance;
  private final ToLongBiFunction<K, V> heapBytes;
  private final Map<K, Weighed<V>> entries = new LinkedHashMap<>(16, 0.75f, true);
  private @Nullable K lastKey;
  private @Nullable Weighed<V> last;

  public LruCache(MemoryBudget.Allowance allowance, ToLongBiFunction<K, V> heapBytes) {
    this.allowance = allowance;
    this.heapBytes = heapBytes;
  }

  public @Nullable V get(K key) {
    weighLast();
    Weighed<V> entry = entries.get(key);
    if (entry == null) {
      return null;
    }
    use(key, entry);
    return entry.value;
  }

  public void put(K key, V value) {
    weighLast();
    Weighed<V> entry = new Weighed<>(value);
    Weighed<V> replaced = entries.put(key, entry);
    if (replaced != null) {
      allowance.add(-replaced.bytes);
    }
    use(key, entry);
  }

  public void clear() {
    entries.clear();
    lastKey = null;
    last = null;
    allowance.clear();
  }

  private void use(K key, Weighed<V> entry) {
    lastKey = key;
    last = entry;
    while (allowance.isFull() && entries.size() > 1) {
      Iterator<Weighed<V>> oldest = entries.values().iterator();
      allowance.add(-oldest.next().bytes);
      oldest.remove();
    }
  }

  private void weighLast() {
    if (lastKey != null && last != null) {
      long bytes = BYTES_AROUND_A_VALUE + heapBytes.applyAsLong(lastKey, last.value);
      allowance.add(bytes - last.bytes);
      last.bytes = bytes;
    }
  }
}

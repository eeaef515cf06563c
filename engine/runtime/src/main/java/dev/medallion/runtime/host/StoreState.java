package dev.medallion.runtime.host;

import dev.medallion.runtime.stream.State;
import java.util.Arrays;
import java.util.function.LongConsumer;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/** A Kafka Streams store as a task's state. */
final class StoreState implements State {
  private final KeyValueStore<Bytes, byte[]> store;
  private final LongConsumer beforePut;

  /** For a store with no changelog. */
  StoreState(KeyValueStore<Bytes, byte[]> store) {
    this(store, size -> {});
  }

  /** {@code beforePut} hears each entry's size, and throws if the changelog would not take it. */
  StoreState(KeyValueStore<Bytes, byte[]> store, LongConsumer beforePut) {
    this.beforePut = beforePut;
    this.store = store;
  }

  @Override
  public byte @Nullable [] get(byte[] key) {
    return store.get(Bytes.wrap(key));
  }

  @Override
  public void put(byte[] key, byte[] value) {
    beforePut.accept((long) key.length + value.length);
    store.put(Bytes.wrap(key), value);
  }

  @Override
  public void delete(byte[] key) {
    // The store's own delete would read the old value first.
    store.put(Bytes.wrap(key), null);
  }

  @Override
  public void scan(byte[] from, byte[] to, Visitor visitor) {
    if (Arrays.compareUnsigned(from, to) < 0) {
      visit(store.range(Bytes.wrap(from), Bytes.wrap(to)), to, visitor);
    }
  }

  @Override
  public void scanBackward(byte[] from, byte[] to, Visitor visitor) {
    if (Arrays.compareUnsigned(from, to) < 0) {
      visit(store.reverseRange(Bytes.wrap(from), Bytes.wrap(to)), to, visitor);
    }
  }

  private static void visit(KeyValueIterator<Bytes, byte[]> range, byte[] to, Visitor visitor) {
    try (range) {
      while (range.hasNext()) {
        KeyValue<Bytes, byte[]> entry = range.next();
        byte[] key = entry.key.get();
        if (!Arrays.equals(key, to) && !visitor.visit(key, entry.value)) {
          return;
        }
      }
    }
  }
}

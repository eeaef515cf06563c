package dev.medallion.runtime.host;

import dev.medallion.runtime.stream.State;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** A task's state: its local store, with each write also sent to the changelog. */
final class StoreState implements State {
  private final State store;
  private final BiConsumer<byte[], byte @Nullable []> changelog;

  /** The changelog gets a null value for a deletion. */
  StoreState(State store, BiConsumer<byte[], byte @Nullable []> changelog) {
    this.store = store;
    this.changelog = changelog;
  }

  @Override
  public byte @Nullable [] get(byte[] key) {
    return store.get(key);
  }

  @Override
  public void put(byte[] key, byte[] value) {
    changelog.accept(key, value);
    store.put(key, value);
  }

  @Override
  public void delete(byte[] key) {
    changelog.accept(key, null);
    store.delete(key);
  }

  @Override
  public void scan(byte[] from, byte[] to, Visitor visitor) {
    store.scan(from, to, visitor);
  }

  @Override
  public void scanBackward(byte[] from, byte[] to, Visitor visitor) {
    store.scanBackward(from, to, visitor);
  }
}

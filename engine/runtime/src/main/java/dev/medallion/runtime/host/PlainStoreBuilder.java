package dev.medallion.runtime.host;

import java.util.Map;
import java.util.function.Function;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.state.StoreBuilder;

/**
 * Makes a store for each task, with none of Streams' wrappers around it. With {@code
 * loggingEnabled}, Streams restores the store from a changelog, which the task must write. That
 * topic has its settings already, and a cluster may refuse them from Streams.
 */
record PlainStoreBuilder<T extends StateStore>(
    String name, Function<String, T> maker, boolean loggingEnabled) implements StoreBuilder<T> {
  static PlainStoreBuilder<RocksStore> state(String name) {
    return new PlainStoreBuilder<>(name, RocksStore::new, true);
  }

  static PlainStoreBuilder<CommitHook> hook(String name) {
    return new PlainStoreBuilder<>(name, CommitHook::new, false);
  }

  @Override
  public T build() {
    return maker.apply(name);
  }

  @Override
  public Map<String, String> logConfig() {
    return Map.of();
  }

  @Override
  public StoreBuilder<T> withCachingEnabled() {
    return this;
  }

  @Override
  public StoreBuilder<T> withCachingDisabled() {
    return this;
  }

  @Override
  public StoreBuilder<T> withLoggingEnabled(Map<String, String> config) {
    return this;
  }

  @Override
  public StoreBuilder<T> withLoggingDisabled() {
    return this;
  }
}

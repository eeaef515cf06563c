package dev.medallion.stores;

import dev.medallion.runtime.storage.Store;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/** One client for each bucket and its settings, however often a store is opened there. */
final class Clients {
  private record Key(String authority, Record settings) {}

  private static final Map<Key, Requests> OPEN = new ConcurrentHashMap<>();

  private Clients() {}

  static Store store(StoreUrl url, Record settings, Supplier<Bucket> connect) {
    Key key = new Key(url.authority(), settings);
    return new RemoteStore(url, OPEN.computeIfAbsent(key, unused -> new Requests(connect)));
  }
}

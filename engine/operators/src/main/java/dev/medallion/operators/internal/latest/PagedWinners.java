package dev.medallion.operators.internal.latest;

import dev.medallion.operators.internal.state.KeyPrefix;
import dev.medallion.operators.internal.state.PrefixedStore;
import dev.medallion.runtime.internal.paged.PagedMap;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * The winners that large batches have stored, dozens of keys to an entry of the state. A smaller
 * batch would rewrite a page for each key, so it gives its keys entries of their own under {@link
 * KeyPrefix#WINNERS}. Such an entry is always the later, and hides the key's version here.
 */
final class PagedWinners {
  /** Writing a page costs about as much as writing every fourth of its keys singly. */
  private static final int SPARSEST = 4;

  /** A batch with fewer keys saves too little by a page to be worth a second place to look in. */
  private static final int FEWEST_KEYS = 8;

  private static final byte[] COUNT = {'n'};
  private static final byte[] PAGES = {'p'};

  private final PrefixedStore store;
  private final PagedMap pages;
  private long keys;
  private long storedKeys;

  PagedWinners(PrefixedStore store) {
    this.store = store;
    pages = store.within(PAGES).paged(PagedMap.Layout.BATCHES);
    byte[] count = store.get(COUNT);
    keys = count == null ? 0 : ByteBuffer.wrap(count).getLong();
    storedKeys = keys;
  }

  /** Whether a batch with so many different keys would change a good part of each page. */
  boolean suits(long batchKeys) {
    return batchKeys >= FEWEST_KEYS && batchKeys * SPARSEST >= keys;
  }

  boolean isEmpty() {
    return keys == 0;
  }

  byte @Nullable [] get(byte[] key) {
    return isEmpty() ? null : pages.get(key);
  }

  void put(byte[] key, byte[] version) {
    if (pages.put(key, version)) {
      keys++;
    }
  }

  void flush() {
    pages.flush();
    if (keys != storedKeys) {
      store.put(COUNT, ByteBuffer.allocate(Long.BYTES).putLong(keys).array());
      storedKeys = keys;
    }
  }

  void discard() {
    pages.discard();
  }
}

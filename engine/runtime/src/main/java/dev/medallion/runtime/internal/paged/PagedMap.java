package dev.medallion.runtime.internal.paged;

import com.github.luben.zstd.Zstd;
import dev.medallion.runtime.internal.MemoryBudget;
import dev.medallion.runtime.stream.State;
import dev.medallion.runtime.stream.TableStop;
import dev.medallion.schemas.wire.AvroOutput;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * A sorted map in a step's state, for keys that are mostly used in order. Neighbours share a page,
 * which is one entry of the state, like the leaf of a B-tree. So a load costs one write for many
 * keys, while a lone key costs a whole page.
 *
 * <p>A page is stored under the end of its range, so it is the first entry past any of its keys.
 * The map keeps the arrays that it is given, and gives out those that it keeps.
 */
public final class PagedMap {
  /**
   * How a map is kept. Whether it is compressed must never change for a map that is stored.
   *
   * @param openBytes the most heap that the pages in use may take
   */
  public record Layout(int pageBytes, int openBytes, boolean compressed) {
    /**
     * For long runs of keys, such as the rows of a file. Compressed once here, a page costs its
     * changelog, the broker and RocksDB a third as much.
     */
    public static final Layout RUNS = new Layout(32 << 10, 8 << 20, true);

    /** For sorted batches, whose keys may be far apart and never return to an earlier page. */
    public static final Layout BATCHES = new Layout(4 << 10, 256 << 10, false);
  }

  /** After the prefix, a page's key has the first of these and its end, or only the second. */
  private static final byte BOUNDED = 0;

  private static final byte LAST = 1;
  private static final Comparator<byte @Nullable []> BY_END =
      Comparator.nullsLast(Arrays::compareUnsigned);

  private final State state;
  private final byte[] prefix;
  private final Layout layout;
  private final NavigableMap<byte @Nullable [], MapPage> open = new TreeMap<>(BY_END);
  private final MemoryBudget.Allowance memory;
  private final AvroOutput out = new AvroOutput();
  private @Nullable MapPage lastUsed;

  /** The map owns all keys of the state that start with the prefix. */
  public PagedMap(State state, byte[] prefix, Layout layout) {
    if (layout.compressed() && state.get(prefix) != null) {
      // Compressed pages that are stored under their starts, not their ends, begin with this key.
      throw new TableStop(
          "This table's state has a layout that no release has used. \"medallion replay\" rebuilds it.");
    }
    this.state = state;
    this.prefix = prefix;
    this.layout = layout;
    memory = MemoryBudget.PROCESS.allow(layout.openBytes());
  }

  public byte @Nullable [] get(byte[] key) {
    MapPage page = pageOf(key);
    int index = page.indexOf(key);
    return index < 0 ? null : page.value(index);
  }

  /** Says whether the key is new. */
  public boolean put(byte[] key, byte[] value) {
    MapPage page = pageOf(key);
    long before = page.heapBytes();
    int index = page.indexOf(key);
    boolean followsOthers = index == -page.size() - 1 && page.size() > 0;
    if (index >= 0) {
      page.set(index, value);
    } else {
      page.insert(-index - 1, key, value);
    }
    memory.add(page.heapBytes() - before);
    if (page.bytes() > layout.pageBytes() && followsOthers) {
      // Keys are coming in order, so those before this one stay together and are not needed again.
      MapPage full = page.splitBefore(page.size() - 1);
      store(full);
      memory.add(-full.heapBytes() + MapPage.HEAP_OF_AN_EMPTY_PAGE);
    } else {
      halveUntilItFits(page);
    }
    return index < 0;
  }

  /** Removes an entry and returns its value. */
  public byte @Nullable [] take(byte[] key) {
    MapPage page = pageOf(key);
    int index = page.indexOf(key);
    return index < 0 ? null : page.remove(index);
  }

  /** Writes all changes to the state. It must be called before each commit. */
  public void flush() {
    open.values().forEach(this::store);
    discard();
  }

  /** Forgets what has not been written. */
  public void discard() {
    open.clear();
    lastUsed = null;
    memory.clear();
  }

  /**
   * A lone page stays open even if it takes all the room, so that it is not read again and again.
   */
  private MapPage pageOf(byte[] key) {
    if (lastUsed != null && lastUsed.covers(key) && (open.size() == 1 || !memory.isFull())) {
      return lastUsed;
    }
    if (memory.isFull()) {
      flush();
    }
    Map.Entry<byte @Nullable [], MapPage> above = open.higherEntry(key);
    MapPage nextOpen = above == null ? null : above.getValue();
    lastUsed = nextOpen != null && nextOpen.covers(key) ? nextOpen : load(key, nextOpen);
    return lastUsed;
  }

  /** An open page may not be in the state yet, so the key belongs to whichever ends first. */
  private MapPage load(byte[] key, @Nullable MapPage nextOpen) {
    List<MapPage> stored = new ArrayList<>(1);
    state.scan(
        stateKey(Arrays.copyOf(key, key.length + 1)),
        State.after(prefix),
        (stateKey, value) -> {
          byte[] end = endIn(stateKey);
          if (nextOpen == null || BY_END.compare(end, nextOpen.end()) < 0) {
            stored.add(MapPage.decode(key, end, unpack(value)));
          }
          return false;
        });
    if (stored.isEmpty() && nextOpen != null) {
      nextOpen.extendTo(key);
      return nextOpen;
    }
    MapPage page = stored.isEmpty() ? new MapPage(key, null) : stored.get(0);
    open.put(page.end(), page);
    memory.add(page.heapBytes());
    return page;
  }

  private void halveUntilItFits(MapPage page) {
    while (page.bytes() > layout.pageBytes() && page.size() > 1) {
      MapPage half = page.splitBefore(page.size() / 2);
      open.put(half.end(), half);
      memory.add(MapPage.HEAP_OF_AN_EMPTY_PAGE);
      halveUntilItFits(half);
    }
  }

  /** The range of a page that is deleted falls to the page after it. */
  private void store(MapPage page) {
    if (page.isChanged() && page.size() == 0) {
      state.delete(stateKey(page.end()));
    } else if (page.isChanged()) {
      state.put(stateKey(page.end()), pack(page.encode(out)));
    }
  }

  private byte[] pack(byte[] page) {
    return layout.compressed() ? Zstd.compress(page, /* level= */ 1) : page;
  }

  private byte[] unpack(byte[] stored) {
    return layout.compressed()
        ? Zstd.decompress(stored, (int) Zstd.getFrameContentSize(stored))
        : stored;
  }

  private byte[] stateKey(byte @Nullable [] end) {
    return end == null
        ? ByteBuffer.allocate(prefix.length + 1).put(prefix).put(LAST).array()
        : ByteBuffer.allocate(prefix.length + 1 + end.length)
            .put(prefix)
            .put(BOUNDED)
            .put(end)
            .array();
  }

  private byte @Nullable [] endIn(byte[] stateKey) {
    return stateKey[prefix.length] == LAST
        ? null
        : Arrays.copyOfRange(stateKey, prefix.length + 1, stateKey.length);
  }
}

package dev.medallion.operators.internal.state;

import dev.medallion.runtime.internal.paged.PagedMap;
import dev.medallion.runtime.stream.State;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.ObjIntConsumer;
import org.jspecify.annotations.Nullable;

/** The part of the state under one prefix, as a sorted map whose keys are given without it. */
public final class PrefixedStore {
  /** A key and its value. */
  public record Entry(byte[] key, byte[] value) {}

  /** Finds sorted keys by a scan, unless too many other entries lie between them. */
  private static final class Lookup implements State.Visitor {
    /** Passing so many entries costs about as much as reading one by its key. */
    static final int ENTRIES_PER_READ = 6;

    private final List<byte[]> keys;
    private final ObjIntConsumer<byte @Nullable []> each;
    private int passed;
    int next;
    boolean gaveUp;

    Lookup(List<byte[]> keys, ObjIntConsumer<byte @Nullable []> each) {
      this.keys = keys;
      this.each = each;
    }

    @Override
    public boolean visit(byte[] key, byte[] value) {
      for (int order;
          next < keys.size() && (order = Arrays.compareUnsigned(keys.get(next), key)) <= 0; ) {
        each.accept(order == 0 ? value : null, next++);
      }
      gaveUp = ++passed > ENTRIES_PER_READ * (next + ENTRIES_PER_READ);
      return !gaveUp;
    }
  }

  private final State state;
  private final byte[] start;

  public PrefixedStore(State state, KeyPrefix prefix) {
    this(state, prefix.key(Bytes.NONE));
  }

  private PrefixedStore(State state, byte[] start) {
    this.state = state;
    this.start = start;
  }

  /** The part of this one whose keys start with these bytes. */
  public PrefixedStore within(byte[] prefix) {
    return new PrefixedStore(state, key(prefix));
  }

  /** This whole part as a map that packs many small entries into each of the store's. */
  public PagedMap paged(PagedMap.Layout layout) {
    return new PagedMap(state, start, layout);
  }

  public byte @Nullable [] get(byte[] key) {
    return state.get(key(key));
  }

  /**
   * Gives the value of each key, or null, with the key's index. The keys must be in order. Where
   * they lie close together in the store, one scan finds them several times as fast as a read each.
   */
  public void getAll(List<byte[]> keys, ObjIntConsumer<byte @Nullable []> each) {
    Lookup lookup = new Lookup(keys, each);
    if (keys.size() > Lookup.ENTRIES_PER_READ) {
      scan(keys.get(0), Bytes.successor(keys.get(keys.size() - 1)), lookup);
    } else {
      lookup.gaveUp = true;
    }
    for (int i = lookup.next; i < keys.size(); i++) {
      each.accept(lookup.gaveUp ? get(keys.get(i)) : null, i);
    }
  }

  public void put(byte[] key, byte[] value) {
    state.put(key(key), value);
  }

  public void delete(byte[] key) {
    state.delete(key(key));
  }

  /** Removes an entry and returns its value. */
  public byte @Nullable [] take(byte[] key) {
    byte[] value = get(key);
    if (value != null) {
      delete(key);
    }
    return value;
  }

  /** Visits the entries with {@code from <= key < to}, smallest first. */
  public void scan(byte[] from, byte[] to, State.Visitor visitor) {
    state.scan(key(from), key(to), unprefixed(visitor));
  }

  /** Visits the entries from a key on. */
  public void scanFrom(byte[] from, State.Visitor visitor) {
    state.scan(key(from), State.after(key(Bytes.NONE)), unprefixed(visitor));
  }

  /** Visits all entries whose keys start with a prefix. */
  public void forEach(byte[] prefix, BiConsumer<byte[], byte[]> action) {
    state.scan(
        key(prefix),
        State.after(key(prefix)),
        (key, value) -> {
          action.accept(Bytes.from(key, start.length), value);
          return true;
        });
  }

  /** The same range as {@link #scan}, greatest first. */
  public void scanBackward(byte[] from, byte[] to, State.Visitor visitor) {
    state.scanBackward(key(from), key(to), unprefixed(visitor));
  }

  public @Nullable Entry first(byte[] from, byte[] to) {
    return findOne(visitor -> scan(from, to, visitor));
  }

  public @Nullable Entry firstFrom(byte[] from) {
    return findOne(visitor -> scanFrom(from, visitor));
  }

  public @Nullable Entry last(byte[] from, byte[] to) {
    return findOne(visitor -> scanBackward(from, to, visitor));
  }

  public boolean isEmpty() {
    return firstFrom(Bytes.NONE) == null;
  }

  private byte[] key(byte[] rest) {
    return Bytes.join(start, rest);
  }

  private static @Nullable Entry findOne(Consumer<State.Visitor> scan) {
    List<Entry> found = new ArrayList<>(1);
    scan.accept(
        (key, value) -> {
          found.add(new Entry(key, value));
          return false;
        });
    return found.isEmpty() ? null : found.get(0);
  }

  private State.Visitor unprefixed(State.Visitor visitor) {
    return (key, value) -> visitor.visit(Bytes.from(key, start.length), value);
  }
}

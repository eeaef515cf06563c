package dev.medallion.runtime.internal.paged;

import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.AvroOutput;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The entries with {@code start <= key < end}, in order. The last page has no end. Only the end is
 * stored, so the start is the least key that is known to belong here.
 */
final class MapPage {
  /** Two arrays' headers, and their places in the lists. */
  private static final int HEAP_AROUND_AN_ENTRY = 48;

  static final int HEAP_OF_AN_EMPTY_PAGE = 192;

  private byte[] start;
  private final byte @Nullable [] end;
  private final List<byte[]> keys = new ArrayList<>();
  private final List<byte[]> values = new ArrayList<>();
  private int bytes;
  private boolean changed;

  MapPage(byte[] start, byte @Nullable [] end) {
    this.start = start;
    this.end = end;
  }

  /** {@code sought} is a key in its range. */
  static MapPage decode(byte[] sought, byte @Nullable [] end, byte[] stored) {
    MapPage page = new MapPage(sought, end);
    AvroInput in = new AvroInput();
    in.reset(stored, 0);
    while (in.position() < stored.length) {
      page.insert(page.size(), in.readBytes(), in.readBytes());
    }
    page.extendTo(page.keys.get(0));
    page.changed = false;
    return page;
  }

  byte[] encode(AvroOutput out) {
    out.reset();
    for (int i = 0; i < size(); i++) {
      out.writeBytes(keys.get(i));
      out.writeBytes(values.get(i));
    }
    return out.toByteArray();
  }

  byte @Nullable [] end() {
    return end;
  }

  /** No other page lies between this key and the page. */
  void extendTo(byte[] key) {
    if (Arrays.compareUnsigned(key, start) < 0) {
      start = key;
    }
  }

  int size() {
    return keys.size();
  }

  /** Of its keys and values. */
  int bytes() {
    return bytes;
  }

  long heapBytes() {
    return HEAP_OF_AN_EMPTY_PAGE + bytes + (long) size() * HEAP_AROUND_AN_ENTRY;
  }

  boolean isChanged() {
    return changed;
  }

  boolean covers(byte[] key) {
    return Arrays.compareUnsigned(start, key) <= 0
        && (end == null || Arrays.compareUnsigned(key, end) < 0);
  }

  /** As {@link Collections#binarySearch}, and quickest for a key past the last. */
  int indexOf(byte[] key) {
    return keys.isEmpty() || Arrays.compareUnsigned(keys.get(size() - 1), key) < 0
        ? -size() - 1
        : Collections.binarySearch(keys, key, Arrays::compareUnsigned);
  }

  byte[] value(int index) {
    return values.get(index);
  }

  void insert(int index, byte[] key, byte[] value) {
    keys.add(index, key);
    values.add(index, value);
    bytes += key.length + value.length;
    changed = true;
  }

  void set(int index, byte[] value) {
    bytes += value.length - values.set(index, value).length;
    changed = true;
  }

  byte[] remove(int index) {
    byte[] value = values.remove(index);
    bytes -= keys.remove(index).length + value.length;
    changed = true;
    return value;
  }

  /**
   * Moves the entries before this one to a new page. That ends as briefly as it can: between
   * "apple" and "avocado", at "av".
   */
  MapPage splitBefore(int index) {
    byte[] next = keys.get(index);
    byte[] border = Arrays.copyOf(next, Arrays.mismatch(keys.get(index - 1), next) + 1);
    MapPage front = new MapPage(start, border);
    for (int i = 0; i < index; i++) {
      front.insert(i, keys.get(i), values.get(i));
    }
    keys.subList(0, index).clear();
    values.subList(0, index).clear();
    bytes -= front.bytes;
    start = border;
    changed = true;
    return front;
  }
}

package dev.medallion.operators.internal.state;

import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * Entries end to end in one array, to be sorted by key. Each is the length of its key, the length
 * of its value, the key and the value.
 */
final class SortBuffer {
  static final int HEADER = 2 * Integer.BYTES;

  // What is sorted is a long for each entry: some bytes of its key, how many of those the key has,
  // and the entry's number.
  private static final int WINDOW = 5;
  private static final int LENGTH_BITS = 3;
  private static final int NUMBER_BITS = 20;
  private static final int MOST_ENTRIES = 1 << NUMBER_BITS;

  private ByteBuffer bytes = ByteBuffer.allocate(0);
  private int[] starts = {};
  private int count;

  int count() {
    return count;
  }

  int capacity() {
    return bytes.capacity();
  }

  /** What it takes on the heap while it is sorted. */
  long footprint() {
    return bytes.capacity() + (long) starts.length * (Integer.BYTES + Long.BYTES);
  }

  boolean hasMostEntries() {
    return count == MOST_ENTRIES;
  }

  boolean hasRoomFor(byte[] key, byte[] value) {
    return bytes.remaining() >= HEADER + key.length + value.length;
  }

  /** Doubles its array if it must. */
  void add(byte[] key, byte[] value) {
    if (!hasRoomFor(key, value)) {
      int needed = bytes.position() + HEADER + key.length + value.length;
      bytes =
          ByteBuffer.allocate(Math.max(needed, Math.max(4096, 2 * capacity()))).put(bytes.flip());
    }
    if (count == starts.length) {
      starts = Arrays.copyOf(starts, Math.max(64, 2 * count));
    }
    starts[count++] = bytes.position();
    bytes.putInt(key.length).putInt(value.length).put(key).put(value);
  }

  /** Keeps its arrays. */
  void clear() {
    bytes.clear();
    count = 0;
  }

  byte[] array() {
    return bytes.array();
  }

  /** Where each entry starts, in order of key. Equal keys stay in the order in which they came. */
  int[] sorted() {
    long[] order = new long[count];
    Arrays.setAll(order, number -> number);
    sort(order, 0, count, 0);
    int[] places = new int[count];
    Arrays.setAll(places, i -> startOf(order[i]));
    return places;
  }

  int keyLength(int start) {
    return bytes.getInt(start);
  }

  /** With its header. */
  int entryLength(int start) {
    return HEADER + keyLength(start) + bytes.getInt(start + Integer.BYTES);
  }

  /**
   * A radix sort of entries whose keys agree in their first {@code known} bytes. It sorts by the
   * five bytes after all that they share, and then does the same within each run that ties.
   */
  private void sort(long[] order, int from, int to, int known) {
    if (to - from < 2) {
      return;
    }
    int depth = sharedLength(order, from, to, known);
    for (int i = from; i < to; i++) {
      order[i] = window(startOf(order[i]), depth) << NUMBER_BITS | (order[i] & (MOST_ENTRIES - 1));
    }
    Arrays.sort(order, from, to);
    for (int first = from; first < to; ) {
      long window = order[first] >>> NUMBER_BITS;
      int end = first + 1;
      while (end < to && order[end] >>> NUMBER_BITS == window) {
        end++;
      }
      if ((window & ((1 << LENGTH_BITS) - 1)) == WINDOW) {
        sort(order, first, end, depth + WINDOW);
      }
      first = end;
    }
  }

  /** How many first bytes all these keys have in common. */
  private int sharedLength(long[] order, int from, int to, int known) {
    byte[] array = array();
    int first = startOf(order[from]) + HEADER;
    int shared = keyLength(first - HEADER);
    for (int i = from + 1; i < to && shared > known; i++) {
      int other = startOf(order[i]) + HEADER;
      int end = other + keyLength(other - HEADER);
      int at = Arrays.mismatch(array, first + known, first + shared, array, other + known, end);
      shared = at < 0 ? shared : known + at;
    }
    return shared;
  }

  private long window(int start, int depth) {
    int length = Math.min(WINDOW, keyLength(start) - depth);
    long window = 0;
    for (int i = 0; i < WINDOW; i++) {
      window =
          window << Byte.SIZE | (i < length ? bytes.get(start + HEADER + depth + i) & 0xFF : 0);
    }
    return window << LENGTH_BITS | length;
  }

  private int startOf(long sorted) {
    return starts[(int) (sorted & (MOST_ENTRIES - 1))];
  }
}

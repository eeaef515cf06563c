package dev.medallion.operators.internal.view;

import dev.medallion.operators.internal.state.Bytes;
import dev.medallion.runtime.internal.MemoryBudget;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.AvroOutput;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Changes to rows that wait for a commit, and are then added up key by key. They lie in one array
 * of bytes: as objects in a map, they took the garbage collector longer than the join itself.
 */
final class KeyedChanges {
  private static final int MOST_BYTES = 16 << 20;

  /** So many changes of one key become objects at a time. */
  private static final int MOST_AT_ONCE = 20_000;

  /**
   * Takes the net changes of one key, for each side with its removals first. A key may come again.
   */
  @FunctionalInterface
  interface Visitor {
    void visit(byte[] key, List<List<WeightedRow>> sides);
  }

  private final int sides;
  private final MemoryBudget.Allowance memory = MemoryBudget.PROCESS.allow(MOST_BYTES);
  private final AvroInput in = new AvroInput();
  private AvroOutput log = new AvroOutput();

  /**
   * For each change, its place in the log. While they are sorted, the high half has four bytes of
   * its key.
   */
  private long[] index = new long[16];

  private int size;

  KeyedChanges(int sides) {
    this.sides = sides;
  }

  void add(byte[] key, int side, byte[] row, long weight) {
    if (size == index.length) {
      index = Arrays.copyOf(index, 2 * size);
    }
    index[size++] = log.size();
    log.writeBytes(key);
    log.writeLong(side);
    log.writeBytes(row);
    log.writeLong(weight);
    memory.set(log.array().length + 2L * Long.BYTES * index.length);
  }

  int size() {
    return size;
  }

  boolean isFull() {
    return memory.isFull();
  }

  /** Visits the keys in the order of their bytes, and forgets them. No key may start another. */
  void drain(Visitor visitor) {
    if (size > 0) {
      visitSorted(0, size, visitor);
    }
    clear();
  }

  void clear() {
    if (size > 0) {
      log = new AvroOutput();
      in.reset(Bytes.NONE, 0);
      index = new long[16];
      size = 0;
    }
    memory.clear();
  }

  /**
   * A radix sort. It sorts by the four bytes after those that all these keys share, and then does
   * the same within each run that ties. Changes of one key stay in their order.
   */
  private void visitSorted(int from, int to, Visitor visitor) {
    int shared = sharedBytes(from, to);
    if (shared < 0) {
      for (int first = from; first < to; first += MOST_AT_ONCE) {
        visit(first, Math.min(to, first + MOST_AT_ONCE), visitor);
      }
      return;
    }
    for (int change = from; change < to; change++) {
      index[change] = ((long) digit(change, shared) << Integer.SIZE) | (int) index[change];
    }
    Arrays.sort(index, from, to);
    int run = from;
    for (int next = from + 1; next <= to; next++) {
      if (next == to || index[next] >> Integer.SIZE != index[run] >> Integer.SIZE) {
        visitSorted(run, next, visitor);
        run = next;
      }
    }
  }

  /** How many bytes the keys of these changes start with alike, or -1 if they are all one key. */
  private int sharedBytes(int from, int to) {
    byte[] bytes = log.array();
    int length = seekKey(from);
    int first = in.position();
    int shared = -1;
    for (int change = from + 1; change < to; change++) {
      int otherLength = seekKey(change);
      int other = in.position();
      int differs =
          Arrays.mismatch(bytes, first, first + length, bytes, other, other + otherLength);
      if (differs >= 0 && (shared < 0 || differs < shared)) {
        shared = differs;
      }
    }
    return shared;
  }

  /** Four bytes of a change's key, as a number that sorts as they do. */
  private int digit(int change, int offset) {
    int length = seekKey(change);
    int digit = 0;
    for (int at = offset; at < offset + Integer.BYTES; at++) {
      int next = at < length ? Byte.toUnsignedInt(log.array()[in.position() + at]) : 0;
      digit = (digit << Byte.SIZE) | next;
    }
    return digit ^ Integer.MIN_VALUE;
  }

  private void visit(int from, int to, Visitor visitor) {
    List<List<WeightedRow>> changes = new ArrayList<>(sides);
    for (int side = 0; side < sides; side++) {
      changes.add(new ArrayList<>());
    }
    for (int change = from; change < to; change++) {
      in.skip(seekKey(change));
      changes.get((int) in.readLong()).add(new WeightedRow(in.readBytes(), in.readLong(), 0));
    }
    changes.replaceAll(WeightedRow::net);
    in.reset(log.array(), (int) index[from]);
    visitor.visit(in.readBytes(), changes);
  }

  /** Moves the cursor to the bytes of a change's key, and gives their length. */
  private int seekKey(int change) {
    in.reset(log.array(), (int) index[change]);
    return in.readLength();
  }
}

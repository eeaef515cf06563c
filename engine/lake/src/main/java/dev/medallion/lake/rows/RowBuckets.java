package dev.medallion.lake.rows;

import static java.util.Objects.requireNonNull;

import dev.medallion.runtime.internal.MemoryBudget;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.StandardOpenOption;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.xerial.snappy.Snappy;

/**
 * Gathers rows by a key, however many rows and keys there are. What does not fit in memory goes to
 * one scratch file, as a compressed run for each key. Each run points to the key's run before it,
 * so the heap holds only one position for a key. For one thread.
 *
 * @param <K> a key, which must not change once it is used
 */
@SuppressWarnings("ByteBufferBackingArray") // It asks only buffers that it has allocated.
final class RowBuckets<K> implements AutoCloseable {
  private static final long CEILING = 16 << 20;
  private static final long NO_RUN = -1;

  /** A run starts with the position of the one before, and its own length. */
  private static final int HEADER_BYTES = Long.BYTES + Integer.BYTES;

  private static final ByteBuffer EMPTY = ByteBuffer.allocate(0);

  @FunctionalInterface
  interface RowAction {
    void accept(ByteBuffer row) throws IOException;
  }

  private static final class Bucket {
    /** Each row after its length. */
    ByteBuffer waiting = EMPTY;

    long lastRun = NO_RUN;
  }

  private final Workspace workspace;
  private final MemoryBudget.Allowance memory = MemoryBudget.PROCESS.allow(CEILING);
  private final Map<K, Bucket> buckets = new LinkedHashMap<>();
  private @Nullable FileChannel spilled;

  RowBuckets(Workspace workspace) {
    this.workspace = workspace;
  }

  /** Copies the row. */
  void add(K key, ByteBuffer row) throws IOException {
    Bucket bucket = buckets.computeIfAbsent(key, unused -> new Bucket());
    int needed = Integer.BYTES + row.remaining();
    if (bucket.waiting.remaining() < needed) {
      ByteBuffer full = bucket.waiting;
      bucket.waiting =
          ByteBuffer.allocate(2 * full.position() + needed).put(full.array(), 0, full.position());
      memory.add(bucket.waiting.capacity() - full.capacity());
    }
    bucket.waiting.putInt(row.remaining()).put(row.duplicate());
    if (memory.isFull()) {
      spill();
    }
  }

  Set<K> keys() {
    return buckets.keySet();
  }

  /** Gives a key's rows in the order in which they came. The bytes of a row never change. */
  void forEach(K key, RowAction action) throws IOException {
    Bucket bucket = buckets.get(key);
    if (bucket == null) {
      return;
    }
    record Run(long start, int length) {}
    Deque<Run> runs = new ArrayDeque<>();
    for (long at = bucket.lastRun; at != NO_RUN; ) {
      ByteBuffer header = read(at, HEADER_BYTES);
      runs.addFirst(new Run(at + HEADER_BYTES, header.getInt(Long.BYTES)));
      at = header.getLong(0);
    }
    for (Run run : runs) {
      forEach(ByteBuffer.wrap(Snappy.uncompress(read(run.start(), run.length()).array())), action);
    }
    forEach(bucket.waiting.duplicate().flip(), action);
  }

  @Override
  public void close() throws IOException {
    memory.clear();
    buckets.clear();
    if (spilled != null) {
      spilled.close();
    }
  }

  private static void forEach(ByteBuffer rows, RowAction action) throws IOException {
    while (rows.hasRemaining()) {
      int length = rows.getInt();
      action.accept(rows.slice(rows.position(), length));
      rows.position(rows.position() + length);
    }
  }

  private void spill() throws IOException {
    if (spilled == null) {
      spilled =
          FileChannel.open(
              workspace.newFile(),
              StandardOpenOption.CREATE_NEW,
              StandardOpenOption.READ,
              StandardOpenOption.WRITE,
              StandardOpenOption.DELETE_ON_CLOSE);
    }
    for (Bucket bucket : buckets.values()) {
      int size = bucket.waiting.position();
      if (size > 0) {
        byte[] run = new byte[HEADER_BYTES + Snappy.maxCompressedLength(size)];
        int length = Snappy.compress(bucket.waiting.array(), 0, size, run, HEADER_BYTES);
        ByteBuffer out =
            ByteBuffer.wrap(run, 0, HEADER_BYTES + length)
                .putLong(0, bucket.lastRun)
                .putInt(Long.BYTES, length);
        bucket.lastRun = spilled.position();
        bucket.waiting = EMPTY;
        while (out.hasRemaining()) {
          spilled.write(out);
        }
      }
    }
    memory.clear();
  }

  private ByteBuffer read(long start, int length) throws IOException {
    ByteBuffer bytes = ByteBuffer.allocate(length);
    while (bytes.hasRemaining()) {
      if (requireNonNull(spilled).read(bytes, start + bytes.position()) < 0) {
        throw new IOException("a scratch file has been cut short");
      }
    }
    return bytes;
  }
}

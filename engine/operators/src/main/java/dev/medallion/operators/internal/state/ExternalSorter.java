package dev.medallion.operators.internal.state;

import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.medallion.runtime.internal.MemoryBudget;
import dev.medallion.schemas.MedallionException;
import java.io.BufferedOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.PriorityQueue;
import java.util.UUID;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Sorts entries by key in bounded memory. What does not fit goes to a temporary file in sorted
 * runs, which are merged at the end. Nothing of it outlasts the process.
 */
public final class ExternalSorter implements AutoCloseable {
  private static final int LARGEST_RUN = 16 << 20;

  /** However short memory is, since each run takes some of it while they are merged. */
  private static final int SMALLEST_RUN = 1 << 20;

  private static final int IO_BYTES = 32 << 10;

  private final Supplier<Path> folder;
  private final MemoryBudget.Allowance memory;
  private final List<Long> runEnds = new ArrayList<>();
  private SortBuffer buffer = new SortBuffer();
  private @Nullable FileChannel file;
  private long bytes;

  public ExternalSorter(Supplier<Path> folder, MemoryBudget budget) {
    this.folder = folder;
    this.memory = budget.allow(LARGEST_RUN);
  }

  /** The size of all that waits. */
  public long bytes() {
    return bytes;
  }

  public void add(byte[] key, byte[] value) {
    boolean grows = !buffer.hasRoomFor(key, value);
    if (buffer.hasMostEntries()
        || (grows && buffer.capacity() >= SMALLEST_RUN && memory.isFull())) {
      spill();
    }
    buffer.add(key, value);
    bytes += SortBuffer.HEADER + key.length + value.length;
    if (grows) {
      memory.set(buffer.footprint());
    }
  }

  /** Gives all entries in order of key, and is then empty. Equal keys come in any order. */
  public void drain(BiConsumer<byte[], byte[]> each) {
    try {
      if (file == null) {
        drainBuffer(each);
      } else {
        spill();
        buffer = new SortBuffer();
        memory.set((long) IO_BYTES * runEnds.size());
        merge(file, each);
      }
    } catch (IOException e) {
      throw failure(e);
    }
    close();
  }

  /** Forgets all entries. It may be used again. */
  @Override
  public void close() {
    buffer = new SortBuffer();
    memory.clear();
    runEnds.clear();
    bytes = 0;
    FileChannel runs = file;
    file = null;
    try {
      if (runs != null) {
        runs.close();
      }
    } catch (IOException e) {
      throw failure(e);
    }
  }

  private void drainBuffer(BiConsumer<byte[], byte[]> each) {
    for (int start : buffer.sorted()) {
      int value = start + SortBuffer.HEADER + buffer.keyLength(start);
      each.accept(
          Arrays.copyOfRange(buffer.array(), start + SortBuffer.HEADER, value),
          Arrays.copyOfRange(buffer.array(), value, start + buffer.entryLength(start)));
    }
  }

  private void spill() {
    try {
      if (file == null) {
        Path path = folder.get().resolve("sort-" + UUID.randomUUID());
        file = FileChannel.open(path, CREATE_NEW, READ, WRITE, DELETE_ON_CLOSE);
      }
      OutputStream out = new BufferedOutputStream(Channels.newOutputStream(file), 8 * IO_BYTES);
      for (int start : buffer.sorted()) {
        out.write(buffer.array(), start, buffer.entryLength(start));
      }
      out.flush();
      runEnds.add(file.position());
      buffer.clear();
    } catch (IOException e) {
      throw failure(e);
    }
  }

  private void merge(FileChannel runs, BiConsumer<byte[], byte[]> each) throws IOException {
    PriorityQueue<Run> open = new PriorityQueue<>((a, b) -> Arrays.compareUnsigned(a.key, b.key));
    long start = 0;
    for (long end : runEnds) {
      Run run = new Run(runs, start, end);
      if (run.advance()) {
        open.add(run);
      }
      start = end;
    }
    for (Run least = open.poll(); least != null; ) {
      each.accept(least.key, least.readValue());
      Run next = open.peek();
      if (!least.advance()) {
        least = open.poll();
      } else if (next != null && Arrays.compareUnsigned(least.key, next.key) > 0) {
        open.add(least);
        least = open.poll();
      }
    }
  }

  private MedallionException failure(IOException cause) {
    return new MedallionException(
        "Cannot sort rows in %s: %s. Make room on that disk or make it writable."
            .formatted(folder.get(), MedallionException.causeOf(cause)),
        cause);
  }

  /** Reads one run. A value is read only when its turn has come, since it may be large. */
  private static final class Run {
    private final FileChannel file;
    private final long end;
    private final ByteBuffer ahead = ByteBuffer.allocate(IO_BYTES).limit(0);
    private long position;
    private byte[] key = Bytes.NONE;
    private int valueLength;

    Run(FileChannel file, long start, long end) {
      this.file = file;
      this.position = start;
      this.end = end;
    }

    boolean advance() throws IOException {
      if (position == end && !ahead.hasRemaining()) {
        return false;
      }
      while (ahead.remaining() < SortBuffer.HEADER) {
        fill();
      }
      int keyLength = ahead.getInt();
      valueLength = ahead.getInt();
      key = read(keyLength);
      return true;
    }

    byte[] readValue() throws IOException {
      return read(valueLength);
    }

    private byte[] read(int length) throws IOException {
      byte[] read = new byte[length];
      for (int at = 0; at < length; ) {
        if (!ahead.hasRemaining()) {
          fill();
        }
        int piece = Math.min(length - at, ahead.remaining());
        ahead.get(read, at, piece);
        at += piece;
      }
      return read;
    }

    private void fill() throws IOException {
      ahead.compact().limit((int) Math.min(IO_BYTES, ahead.position() + end - position));
      int count = file.read(ahead, position);
      if (count <= 0) {
        throw new EOFException("its temporary file has been cut short");
      }
      position += count;
      ahead.flip();
    }
  }
}

package dev.medallion.watcher.internal.edits;

import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;
import static java.util.Objects.requireNonNull;

import dev.medallion.runtime.storage.internal.TempFolder;
import dev.medallion.schemas.MedallionException;
import dev.medallion.schemas.internal.RawPlace;
import dev.medallion.schemas.registry.RowSchemas;
import dev.medallion.watcher.read.internal.BulkInputStream;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import org.jspecify.annotations.Nullable;

/**
 * Sorts raw records by their place, on disk. They come almost sorted: a file's load is one
 * ascending run, and so is each correction of it. So the runs only need to be merged.
 */
public final class SortedRecords implements AutoCloseable {
  private static final int BUFFER_BYTES = 8 << 10;

  /** A record, its offset in the topic, and the number of its run. */
  public record Stored(RawRecord record, long offset, int run) {}

  private final RowSchemas schemas;
  private final FileChannel file;
  private final DataOutputStream out;
  private final List<Run> runs = new ArrayList<>();
  private final Comparator<RawPlace> order;
  private final PriorityQueue<Run> merge;
  private @Nullable RawPlace last;
  private long size;

  public SortedRecords(TempFolder folder, RowSchemas schemas, Comparator<RawPlace> order) {
    this.schemas = schemas;
    this.order = order;
    this.merge =
        new PriorityQueue<>(
            Comparator.comparing((Run run) -> run.head().record().place(), order)
                .thenComparingInt(run -> run.number));
    try {
      this.file = FileChannel.open(folder.newFile(), CREATE_NEW, READ, WRITE, DELETE_ON_CLOSE);
    } catch (IOException e) {
      throw failure(e);
    }
    this.out =
        new DataOutputStream(
            new BufferedOutputStream(Channels.newOutputStream(file), 8 * BUFFER_BYTES));
  }

  /** Takes the next record, in the order of the topic. */
  public void add(RawRecord record, long offset) {
    if (last == null || order.compare(record.place(), last) < 0) {
      runs.add(new Run(runs.size(), size));
    }
    last = record.place();
    runs.get(runs.size() - 1).left++;
    size += Long.BYTES + Integer.BYTES + record.bytes().length;
    try {
      out.writeLong(offset);
      out.writeInt(record.bytes().length);
      out.write(record.bytes());
    } catch (IOException e) {
      throw failure(e);
    }
  }

  /** Ends the adding. From now on, records with the same place come in the order of the topic. */
  public void sort() {
    try {
      out.flush();
    } catch (IOException e) {
      throw failure(e);
    }
    runs.forEach(Run::advance);
  }

  /** Null after the last. */
  public @Nullable Stored peek() {
    return merge.isEmpty() ? null : merge.element().head();
  }

  public Stored take() {
    Run run = merge.remove();
    Stored taken = run.head();
    run.advance();
    return taken;
  }

  @Override
  public void close() {
    try {
      file.close();
    } catch (IOException e) {
      throw failure(e);
    }
  }

  private static MedallionException failure(IOException cause) {
    return new MedallionException(
        "Could not keep a file's old rows in the state folder: %s. Check that its disk has room."
            .formatted(MedallionException.clauseOf(cause)),
        cause);
  }

  private final class Run {
    final int number;
    long left;
    private final DataInputStream in;
    private @Nullable Stored head;

    Run(int number, long start) {
      this.number = number;
      this.in = new DataInputStream(new BufferedInputStream(new FilePart(start), BUFFER_BYTES));
    }

    Stored head() {
      return requireNonNull(head);
    }

    void advance() {
      if (left-- == 0) {
        return;
      }
      try {
        long offset = in.readLong();
        byte[] bytes = new byte[in.readInt()];
        in.readFully(bytes);
        head = new Stored(RawRecord.of(bytes, schemas).orElseThrow(), offset, number);
      } catch (IOException e) {
        throw failure(e);
      }
      merge.add(this);
    }
  }

  /** Reads the file from a position of its own. */
  private final class FilePart extends BulkInputStream {
    private long position;

    FilePart(long position) {
      this.position = position;
    }

    @Override
    public int read(byte[] into, int from, int length) throws IOException {
      int read = file.read(ByteBuffer.wrap(into, from, length), position);
      position += Math.max(read, 0);
      return read;
    }
  }
}

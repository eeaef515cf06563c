package dev.medallion.watcher.read;

import dev.medallion.runtime.internal.MemoryBudget;
import dev.medallion.schemas.wire.AvroOutput;
import dev.medallion.watcher.read.TextFile.Cursor;
import dev.medallion.watcher.read.internal.Gaps.Gap;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.function.BiConsumer;

/** The rows of the chunks that a survey left out. Other threads parse and encode them. */
final class SkippedRows implements Closeable {
  private static final int MOST_BYTES_AHEAD = 16 << 20;

  private record Ahead(SkippedChunk chunk, EncodedRows rows) {}

  private final InputStream in;
  private final Iterator<SkippedChunk> waiting;
  private final long skipRows;
  private final int width;
  private final BiConsumer<Fields, AvroOutput> encoder;
  private final Deque<Ahead> ahead = new ArrayDeque<>();
  private final Deque<EncodedRows.Batch> spare = new ArrayDeque<>();
  private final MemoryBudget.Allowance memory = MemoryBudget.PROCESS.allow(MOST_BYTES_AHEAD);
  private long position;

  /** {@code in} is the whole file, and any thread may call {@code encoder}. */
  SkippedRows(
      InputStream in,
      List<SkippedChunk> chunks,
      long skipRows,
      int width,
      BiConsumer<Fields, AvroOutput> encoder) {
    this.in = in;
    this.waiting =
        chunks.stream()
            .filter(each -> each.rowsBefore() + each.gap().rows() > skipRows)
            .toList()
            .iterator();
    this.skipRows = skipRows;
    this.width = width;
    this.encoder = encoder;
  }

  /** Writes those that are left above the row with this number. */
  void writeAbove(long number, RawRows into) throws Refusal, IOException {
    if (ahead.isEmpty()) {
      readAhead();
    }
    while (!ahead.isEmpty() && ahead.element().chunk().rowsBefore() < number) {
      write(ahead.element(), into);
      memory.add(-heapOf(ahead.remove().chunk().gap()));
      readAhead();
    }
  }

  @Override
  public void close() throws IOException {
    ahead.forEach(each -> each.rows().close());
    memory.clear();
    in.close();
  }

  private void write(Ahead next, RawRows into) throws Refusal, IOException {
    EncodedRows rows = next.rows();
    long number = next.chunk().rowsBefore();
    long last = number + next.chunk().gap().rows();
    try {
      while (number < last && rows.hasNext()) {
        if (++number > skipRows) {
          rows.copyTo(into.beginRow());
          into.endRow();
        } else {
          rows.skip();
        }
      }
      if (number == last && !rows.hasNext()) {
        return;
      }
    } catch (Refusal thoughTheSurveyParsedIt) {
      // Its message would count rows from the chunk's start.
    }
    throw Refusal.changedAt(number + 1);
  }

  private void readAhead() throws IOException {
    while (waiting.hasNext() && ahead.size() < 2 * ReadTask.THREADS && !memory.isFull()) {
      SkippedChunk chunk = waiting.next();
      Gap gap = chunk.gap();
      byte[] bytes = new byte[Math.toIntExact(gap.bytes())];
      in.skipNBytes(gap.from() - position);
      int length = in.readNBytes(bytes, 0, bytes.length);
      position = gap.to();
      memory.add(heapOf(gap));
      Cursor cursor = chunk.cursors().open(new Chunk(bytes, length));
      ahead.add(new Ahead(chunk, new EncodedRows(out -> encodeNext(cursor, out), spare)));
    }
  }

  private boolean encodeNext(Cursor cursor, AvroOutput out) throws Refusal, IOException {
    Fields row = cursor.next();
    if (row == null || row.count() > width) {
      cursor.close();
      return false;
    }
    encoder.accept(row, out);
    return true;
  }

  private static long heapOf(Gap gap) {
    return gap.bytes() + EncodedRows.BATCH_BYTES;
  }
}

package dev.medallion.watcher.read;

import static java.util.Objects.requireNonNull;

import dev.medallion.schemas.wire.AvroOutput;
import java.io.IOException;
import java.util.Arrays;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/** Rows that other threads encode as Avro, one batch ahead of the thread that takes them. */
final class EncodedRows implements AutoCloseable {
  /** What a batch takes of the heap, unless its last row is large. */
  static final int BATCH_BYTES = 256 << 10;

  private static final int FULL_BYTES = BATCH_BYTES - (16 << 10);

  /** Is called by one thread at a time. */
  @FunctionalInterface
  interface Encoder {
    /** Appends the next row's columns. False, with nothing appended, at the end. */
    boolean encodeNext(AvroOutput out) throws Refusal, IOException;
  }

  /** Rows one after another in one buffer. */
  static final class Batch {
    private final AvroOutput bytes = new AvroOutput();
    private int[] ends = new int[1024];
    private int rows;
    private boolean isLast;
  }

  private final Encoder encoder;
  private final Deque<Batch> spare;
  private @Nullable ReadTask<Batch> next;
  private @Nullable Batch batch;
  private int row;

  /** {@code spare} keeps used batches, and belongs to the thread that takes the rows. */
  EncodedRows(Encoder encoder, Deque<Batch> spare) {
    this.encoder = encoder;
    this.spare = spare;
    this.next = startBatch();
  }

  boolean hasNext() throws Refusal, IOException {
    while (batch == null || row == batch.rows) {
      if (batch != null && batch.bytes.array().length <= 2 * BATCH_BYTES) {
        spare.push(batch);
      }
      batch = null;
      if (next == null) {
        return false;
      }
      batch = next.result();
      row = 0;
      next = batch.isLast ? null : startBatch();
    }
    return true;
  }

  /** Passes the row that {@link #hasNext} has found. */
  void skip() {
    row++;
  }

  /** Appends the row that {@link #hasNext} has found. */
  void copyTo(AvroOutput out) {
    Batch rows = requireNonNull(batch);
    int from = row == 0 ? 0 : rows.ends[row - 1];
    out.copy(rows.bytes.array(), from, rows.ends[row++] - from);
  }

  @Override
  public void close() {
    if (next != null) {
      next.cancel();
    }
  }

  private ReadTask<Batch> startBatch() {
    Batch empty = spare.isEmpty() ? new Batch() : spare.pop();
    return ReadTask.start(() -> fill(empty));
  }

  private Batch fill(Batch into) throws Refusal, IOException {
    AvroOutput bytes = into.bytes;
    bytes.reset();
    int rows = 0;
    boolean hasMore = true;
    while (bytes.size() + rows * Integer.BYTES < FULL_BYTES
        && (hasMore = encoder.encodeNext(bytes))) {
      if (rows == into.ends.length) {
        into.ends = Arrays.copyOf(into.ends, rows * 2);
      }
      into.ends[rows++] = bytes.size();
    }
    into.rows = rows;
    into.isLast = !hasMore;
    return into;
  }
}

package dev.medallion.operators.internal.state;

import dev.medallion.runtime.internal.paged.PagedMap;
import dev.medallion.runtime.stream.State;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * What a stage keeps about each row of a source that takes rows back. No two of its rows have the
 * same arrival at one time, so that serves as their id. They mostly come in that order, so some
 * hundred rows share one entry of the state, in which the parts of a row compress well together.
 */
public final class RowPages {
  /** Every other id has 16 bytes or more. */
  private static final int ID_BYTES = 15;

  /** In the order in which a new row writes them, which is stored. */
  public enum Part {
    OUTCOME,
    STAYING_ROW,
    DEDUP_KEY
  }

  private final PagedMap pages;

  public RowPages(State state) {
    pages = new PagedMap(state, KeyPrefix.ROW_PAGES.key(Bytes.NONE), PagedMap.Layout.RUNS);
  }

  /** Seven bytes of the input's id, and the arrival. */
  public static byte[] id(long inputId, long arrival) {
    return ByteBuffer.allocate(ID_BYTES)
        .putLong(inputId)
        .putLong(ID_BYTES - Long.BYTES, arrival)
        .array();
  }

  /** Whether the row with this id is kept here. */
  public static boolean covers(byte[] id) {
    return id.length == ID_BYTES;
  }

  public static long arrivalOf(byte[] id) {
    return ByteBuffer.wrap(id).getLong(ID_BYTES - Long.BYTES);
  }

  public byte @Nullable [] get(byte[] id, Part part) {
    return pages.get(key(id, part));
  }

  public void put(byte[] id, Part part, byte[] value) {
    pages.put(key(id, part), value);
  }

  public byte @Nullable [] take(byte[] id, Part part) {
    return pages.take(key(id, part));
  }

  public void flush() {
    pages.flush();
  }

  public void discard() {
    pages.discard();
  }

  private static byte[] key(byte[] id, Part part) {
    byte[] key = Arrays.copyOf(id, ID_BYTES + 1);
    key[ID_BYTES] = (byte) part.ordinal();
    return key;
  }
}

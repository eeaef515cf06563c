package dev.medallion.schemas.wire;

import java.nio.ByteBuffer;

/** Keys for a store that sorts them as unsigned bytes. They are stored, so must never change. */
public final class SortedKeys {
  private SortedKeys() {}

  /** A byte that says what kind of entry it is, then the parts. */
  public static byte[] key(byte kind, byte[]... parts) {
    int length = 1;
    for (byte[] part : parts) {
      length += part.length;
    }
    ByteBuffer key = ByteBuffer.allocate(length).put(kind);
    for (byte[] part : parts) {
      key.put(part);
    }
    return key.array();
  }

  /** Eight bytes that sort as the signed numbers do. */
  public static byte[] sortable(long number) {
    return ByteBuffer.allocate(Long.BYTES).putLong(number ^ Long.MIN_VALUE).array();
  }

  public static long fromSortable(byte[] bytes, int at) {
    return ByteBuffer.wrap(bytes).getLong(at) ^ Long.MIN_VALUE;
  }
}

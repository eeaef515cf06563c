package dev.medallion.silver;

import java.nio.ByteBuffer;
import java.util.Arrays;

/** Pieces of keys, which sort as unsigned bytes. */
final class Bytes {
  static final byte[] NONE = {};

  private Bytes() {}

  /** Eight bytes that sort as the signed numbers do. */
  static byte[] sortable(long value) {
    return ByteBuffer.allocate(Long.BYTES).putLong(value ^ Long.MIN_VALUE).array();
  }

  static long fromSortable(byte[] bytes, int at) {
    return ByteBuffer.wrap(bytes).getLong(at) ^ Long.MIN_VALUE;
  }

  static byte[] join(byte[] first, byte[] second) {
    byte[] both = Arrays.copyOf(first, first.length + second.length);
    System.arraycopy(second, 0, both, first.length, second.length);
    return both;
  }

  /** The smallest key that is greater than this one. */
  static byte[] next(byte[] key) {
    return Arrays.copyOf(key, key.length + 1);
  }

  static byte[] from(byte[] bytes, int start) {
    return Arrays.copyOfRange(bytes, start, bytes.length);
  }
}

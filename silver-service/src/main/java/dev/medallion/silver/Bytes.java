package dev.medallion.silver;

import java.util.Arrays;

/** Pieces of keys, which sort as unsigned bytes. */
final class Bytes {
  static final byte[] NONE = {};

  private Bytes() {}

  static byte[] join(byte[] first, byte[] second) {
    byte[] both = Arrays.copyOf(first, first.length + second.length);
    System.arraycopy(second, 0, both, first.length, second.length);
    return both;
  }

  /** The smallest key that is greater than this one. */
  static byte[] successor(byte[] key) {
    return Arrays.copyOf(key, key.length + 1);
  }

  static byte[] from(byte[] bytes, int start) {
    return Arrays.copyOfRange(bytes, start, bytes.length);
  }
}

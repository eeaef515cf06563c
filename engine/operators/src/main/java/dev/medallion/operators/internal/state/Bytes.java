package dev.medallion.operators.internal.state;

import dev.medallion.schemas.wire.AvroInput;
import java.util.Arrays;

/** Pieces of stored keys and values. Keys sort as unsigned bytes. */
public final class Bytes {
  @SuppressWarnings("MutablePublicArray") // It is empty.
  public static final byte[] NONE = {};

  private Bytes() {}

  public static byte[] join(byte[] first, byte[] second) {
    byte[] both = Arrays.copyOf(first, first.length + second.length);
    System.arraycopy(second, 0, both, first.length, second.length);
    return both;
  }

  /** The smallest key that is greater than this one. */
  public static byte[] successor(byte[] key) {
    return Arrays.copyOf(key, key.length + 1);
  }

  public static byte[] from(byte[] bytes, int start) {
    return Arrays.copyOfRange(bytes, start, bytes.length);
  }

  /** A cursor at the start of a value. */
  public static AvroInput read(byte[] value) {
    AvroInput in = new AvroInput();
    in.reset(value, 0);
    return in;
  }
}

package dev.medallion.operators.internal.state;

import java.util.Arrays;

/** A run of bytes as the key of a map. One that only probes may point at a live buffer. */
public final class ByteKey {
  private byte[] array;
  private int length;
  private int hash;

  public ByteKey(byte[] array) {
    this.array = array;
    point(array, array.length);
  }

  public void point(byte[] buffer, int size) {
    int mixed = 0;
    for (int i = 0; i < size; i++) {
      mixed = (mixed + buffer[i]) * 0x9E3779B1;
    }
    array = buffer;
    length = size;
    hash = mixed;
  }

  public ByteKey copy() {
    return new ByteKey(Arrays.copyOf(array, length));
  }

  /** The bytes of a key that is not a probe. */
  public byte[] array() {
    return array;
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof ByteKey that
        && Arrays.equals(array, 0, length, that.array, 0, that.length);
  }

  @Override
  public int hashCode() {
    return hash;
  }
}

package dev.medallion.gold;

import java.util.Arrays;

/** A run of bytes as the key of a map. One that only probes may point at a live buffer. */
final class MapKey {
  private byte[] array;
  private int length;
  private int hash;

  MapKey(byte[] array) {
    this.array = array;
    point(array, array.length);
  }

  void point(byte[] buffer, int size) {
    int mixed = 0;
    for (int i = 0; i < size; i++) {
      mixed = (mixed + buffer[i]) * 0x9E3779B1;
    }
    array = buffer;
    length = size;
    hash = mixed;
  }

  MapKey copy() {
    return new MapKey(Arrays.copyOf(array, length));
  }

  /** The bytes of a key that is not a probe. */
  byte[] array() {
    return array;
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof MapKey that
        && Arrays.equals(array, 0, length, that.array, 0, that.length);
  }

  @Override
  public int hashCode() {
    return hash;
  }
}

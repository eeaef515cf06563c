package dev.medallion.runtime.stream;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A step's durable map, in unsigned order of keys, on disk and backed by a changelog. A read costs
 * about a microsecond and a write several, so combine in memory first and write on flush.
 */
public interface State {
  /** Sees one entry and says whether to go on. It may write to the state. */
  @FunctionalInterface
  interface Visitor {
    boolean visit(byte[] key, byte[] value);
  }

  byte @Nullable [] get(byte[] key);

  void put(byte[] key, byte[] value);

  void delete(byte[] key);

  /** Visits keys from {@code from} up to but not including {@code to}, smallest first. */
  void scan(byte[] from, byte[] to, Visitor visitor);

  /** The same range, greatest first. */
  void scanBackward(byte[] from, byte[] to, Visitor visitor);

  /** The smallest key past all that start with this prefix, which must not be all 0xFF. */
  static byte[] after(byte[] prefix) {
    int last = prefix.length - 1;
    while (prefix[last] == (byte) 0xFF) {
      last--;
    }
    byte[] end = Arrays.copyOf(prefix, last + 1);
    end[last]++;
    return end;
  }
}

package dev.medallion.watcher.read.internal.values;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Recognises the commonest values, such as 12 and 0.75, by all their bytes at once. */
public final class ShortNumber {
  public static final int WHOLE = 0;
  public static final int WITH_POINT = 1;

  /** Anything else, which may still be a number: -1, 007, 1,5 or one of more than eight bytes. */
  public static final int OTHER = 2;

  private static final VarHandle EIGHT_BYTES =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final long EACH_BYTE = 0x0101010101010101L;

  private ShortNumber() {}

  public static int kindOf(byte[] bytes, int from, int to) {
    int length = to - from;
    if (length == 0 || length > Long.BYTES || from > bytes.length - Long.BYTES) {
      return OTHER;
    }
    // Each digit becomes its value, and the bytes past the end become zeros.
    long digits =
        ((long) EIGHT_BYTES.get(bytes, from) ^ ('0' * EACH_BYTE)) & (-1L >>> (64 - 8 * length));
    // The top bit of each byte that is above 9.
    long others = ((digits + (0x80 - 10) * EACH_BYTE) | digits) & (EACH_BYTE << 7);
    int wholeDigits = Math.min(Long.numberOfTrailingZeros(others) / 8, length);
    if (wholeDigits == 0 || (wholeDigits > 1 && (digits & 0xFF) == 0)) {
      return OTHER;
    }
    if (others == 0) {
      return WHOLE;
    }
    return Long.bitCount(others) == 1 && bytes[from + wholeDigits] == '.' ? WITH_POINT : OTHER;
  }
}

package dev.medallion.lake.rows;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Short bounds for long UTF-8 text: cut to four bytes, "abcdef" lies between "abcd" and "abce". */
final class TextBounds {
  private static final int CUT_BYTES = 64;

  private TextBounds() {}

  /** The start of a long value, up to the end of a character. */
  static byte[] below(ColumnVector vector, int row) {
    int start = vector.start(row);
    int end = start + CUT_BYTES;
    while (end > start && (vector.bytes[end] & 0xC0) == 0x80) {
      end--;
    }
    return Arrays.copyOfRange(vector.bytes, start, end);
  }

  /**
   * An upper bound: the result of {@link #below} with its last character raised by one. Null when
   * no character can be raised.
   */
  static byte @Nullable [] above(ColumnVector vector, int row) {
    int[] points = new String(below(vector, row), UTF_8).codePoints().toArray();
    for (int i = points.length - 1; i >= 0; i--) {
      if (points[i] < Character.MAX_CODE_POINT) {
        points[i] =
            points[i] + 1 == Character.MIN_SURROGATE ? Character.MAX_SURROGATE + 1 : points[i] + 1;
        return new String(points, 0, i + 1).getBytes(UTF_8);
      }
    }
    return null;
  }
}

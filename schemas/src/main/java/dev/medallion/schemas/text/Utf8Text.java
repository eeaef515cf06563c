package dev.medallion.schemas.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.medallion.schemas.ValueText;
import java.util.Arrays;

/** Small questions about a range of UTF-8 bytes. */
public final class Utf8Text {
  private Utf8Text() {}

  /** Where the text starts once spaces, no-break ones included, are passed over. */
  public static int trimStart(byte[] bytes, int from, int to) {
    int at = from;
    while (at < to && bytes[at] <= ' ') {
      if (bytes[at] >= 0) {
        at++;
      } else if (at + 1 < to && isNoBreakSpace(bytes, at)) {
        at += 2;
      } else {
        break;
      }
    }
    return at;
  }

  /** Where the text ends once spaces, no-break ones included, are left off. */
  public static int trimEnd(byte[] bytes, int from, int to) {
    int at = to;
    while (at > from && bytes[at - 1] <= ' ') {
      if (bytes[at - 1] >= 0) {
        at--;
      } else if (at - 2 >= from && isNoBreakSpace(bytes, at - 2)) {
        at -= 2;
      } else {
        break;
      }
    }
    return at;
  }

  /** Whether the range spells this word of lower-case ASCII letters, in any letter case. */
  public static boolean spells(byte[] bytes, int from, int to, String word) {
    if (to - from != word.length()) {
      return false;
    }
    for (int i = from; i < to; i++) {
      if ((bytes[i] | 0x20) != word.charAt(i - from)) {
        return false;
      }
    }
    return true;
  }

  public static boolean isValid(byte[] bytes, int from, int to) {
    int at = from;
    while (at < to && bytes[at] >= 0) {
      at++;
    }
    if (at == to) {
      return true;
    }
    byte[] again = new String(bytes, at, to - at, UTF_8).getBytes(UTF_8);
    return Arrays.equals(bytes, at, to, again, 0, again.length);
  }

  /** The start of a value, short and safe enough for a message. */
  public static String excerpt(String value) {
    return ValueText.printable(value.length() > 60 ? value.substring(0, 60) + "…" : value);
  }

  private static boolean isNoBreakSpace(byte[] bytes, int at) {
    return bytes[at] == (byte) 0xC2 && bytes[at + 1] == (byte) 0xA0;
  }
}

package dev.medallion.schemas.text;

import java.util.List;

/** A position in UTF-8 text, with the small steps of which dates and times are made. */
final class TextCursor {
  private byte[] bytes = new byte[0];
  private int at;
  private int end;
  private int width;

  void reset(byte[] text, int from, int to) {
    bytes = text;
    at = from;
    end = to;
  }

  boolean atEnd() {
    return at == end;
  }

  /** The next byte, or 0 at the end. */
  char peek() {
    return at < end ? (char) (bytes[at] & 0xFF) : '\0';
  }

  boolean take(char c) {
    if (at < end && bytes[at] == c) {
      at++;
      return true;
    }
    return false;
  }

  /** Takes a whole word of lower-case letters, written in any letter case. */
  boolean take(String word) {
    int wordEnd = endOfLetters();
    if (Utf8Text.spells(bytes, at, wordEnd, word)) {
      at = wordEnd;
      return true;
    }
    return false;
  }

  /** Takes spaces, with the narrow no-break one that newer systems put before AM and PM. */
  boolean takeSpaces() {
    int start = at;
    at = Utf8Text.trimStart(bytes, at, end);
    if (end - at >= 3
        && bytes[at] == (byte) 0xE2
        && bytes[at + 1] == (byte) 0x80
        && bytes[at + 2] == (byte) 0xAF) {
      at += 3;
    }
    return at > start;
  }

  /** Takes a name, whole or as its first three or four letters, and gives its index or -1. */
  int takeName(List<String> names) {
    int wordEnd = endOfLetters();
    int length = wordEnd - at;
    for (int i = 0; length >= 3 && i < names.size(); i++) {
      String name = names.get(i);
      if ((bytes[at] | 0x20) == name.charAt(0)
          && (length == name.length() || length <= Math.min(4, name.length()))
          && Utf8Text.spells(bytes, at, wordEnd, name.substring(0, length))) {
        at = wordEnd;
        return i;
      }
    }
    return -1;
  }

  /** Takes up to nine digits and gives their value, or -1 when there is none. */
  int takeNumber() {
    int value = 0;
    for (width = 0; width < 9 && peek() >= '0' && peek() <= '9'; width++) {
      value = value * 10 + bytes[at++] - '0';
    }
    return width == 0 ? -1 : value;
  }

  /** How many digits the last number had. */
  int width() {
    return width;
  }

  private int endOfLetters() {
    int next = at;
    while (next < end && (bytes[next] | 0x20) >= 'a' && (bytes[next] | 0x20) <= 'z') {
      next++;
    }
    return next;
  }
}

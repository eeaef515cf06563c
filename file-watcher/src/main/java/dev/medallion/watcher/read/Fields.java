package dev.medallion.watcher.read;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.medallion.schemas.text.Utf8Text;
import dev.medallion.watcher.read.internal.MalformedContent;
import dev.medallion.watcher.read.internal.layout.Line;
import java.util.Arrays;
import java.util.stream.IntStream;

/** The values of one row of a text file, as UTF-8 in one reusable buffer. */
final class Fields {
  /** What the file's syntax says about a value. */
  enum Syntax {
    /** Nothing: a CSV field may be of any type. */
    NONE,
    /** A JSON string: text, or a date. */
    STRING,
    /** Text, whatever it spells. */
    TEXT,
    /** A JSON number or boolean. */
    LITERAL,
    /** A JSON object or array, as text. */
    NESTED,
    /** A sheet's error, such as #DIV/0!, which is no value. */
    ERROR
  }

  private static final int ABSENT = -1;
  private static final int LARGE_BYTES = 64 << 10;
  private static final Syntax[] SYNTAXES = Syntax.values();

  private final Settings settings;
  private final int byteLimit;
  private byte[] bytes = new byte[256];
  private int used;

  /** Three numbers a field: its start, its end and its syntax. */
  private int[] places = new int[96];

  private int count;

  Fields(Settings settings) {
    this.settings = settings;
    this.byteLimit = settings.limits().rowBytes();
  }

  void clear() {
    used = 0;
    count = 0;
  }

  /** Exchanges the values with another row's, without copying them. */
  void swap(Fields other) {
    byte[] otherBytes = other.bytes;
    int[] otherPlaces = other.places;
    int otherUsed = other.used;
    int otherCount = other.count;
    other.bytes = bytes;
    other.places = places;
    other.used = used;
    other.count = count;
    bytes = otherBytes;
    places = otherPlaces;
    used = otherUsed;
    count = otherCount;
  }

  /** The heap that its values take. */
  int size() {
    return used + count * 3 * Integer.BYTES;
  }

  /** Whether its buffers have grown too large to keep many like them. */
  boolean isLarge() {
    return bytes.length + places.length * Integer.BYTES > LARGE_BYTES;
  }

  Line toLine(boolean afterEmptyRow) {
    return new Line(0, IntStream.range(0, count).mapToObj(this::text).toList(), afterEmptyRow);
  }

  /** One more than the index of the last field that has a value. */
  int count() {
    return count;
  }

  boolean has(int index) {
    return index < count && places[index * 3] != ABSENT;
  }

  byte[] bytes() {
    return bytes;
  }

  int start(int index) {
    return places[index * 3];
  }

  int end(int index) {
    return places[index * 3 + 1];
  }

  Syntax syntax(int index) {
    return SYNTAXES[places[index * 3 + 2]];
  }

  /** The value, or the empty string when there is none. */
  String text(int index) {
    return has(index) ? new String(bytes, start(index), end(index) - start(index), UTF_8) : "";
  }

  /** Whether the row holds nothing but spaces. */
  boolean isBlank() {
    for (int i = 0; i < count; i++) {
      if (has(i) && Utf8Text.trimStart(bytes, start(i), end(i)) < end(i)) {
        return false;
      }
    }
    return true;
  }

  void set(int index, char[] chars, int from, int length, Syntax syntax) throws MalformedContent {
    reserve(length);
    byte[] target = bytes;
    int start = used;
    int size = length;
    int allBits = 0;
    for (int i = 0; i < length; i++) {
      char c = chars[from + i];
      allBits |= c;
      target[start + i] = (byte) c;
    }
    if (allBits >= 0x80) {
      byte[] encoded = new String(chars, from, length).getBytes(UTF_8);
      size = encoded.length;
      reserve(size);
      System.arraycopy(encoded, 0, bytes, start, size);
    }
    used = start + size;
    place(index, start, used, syntax);
  }

  /** For a row whose values are all placed, and never set: they lie in this buffer. */
  void lieIn(byte[] buffer) {
    bytes = buffer;
  }

  /** Says where in the buffer a value lies. */
  void place(int index, int start, int end, Syntax syntax) {
    if (index * 3 >= places.length) {
      places = Arrays.copyOf(places, index * 6);
    }
    for (; count <= index; count++) {
      places[count * 3] = ABSENT;
    }
    places[index * 3] = start;
    places[index * 3 + 1] = end;
    places[index * 3 + 2] = syntax.ordinal();
  }

  private void reserve(int more) throws MalformedContent {
    if (more > byteLimit - used) {
      throw settings.rowTooLarge();
    }
    if (used + more > bytes.length) {
      bytes = Arrays.copyOf(bytes, (int) Math.min(byteLimit, (used + more) * 2L));
    }
  }
}

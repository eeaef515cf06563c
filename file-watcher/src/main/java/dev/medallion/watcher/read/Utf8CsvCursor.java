package dev.medallion.watcher.read;

import dev.medallion.schemas.text.Utf8Text;
import dev.medallion.watcher.read.CsvDialect.Quoting;
import dev.medallion.watcher.read.TextFile.Heading;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads a chunk of the most common kind of CSV, RFC 4180 in UTF-8, without decoding or copying its
 * values. It never words a fault: it gives up, and {@link CsvCursor} then reads those rows.
 */
final class Utf8CsvCursor implements TextFile.Cursor {
  private final List<String> header;
  private final byte separator;
  private final byte quote;
  private final int rowLimit;
  private final int columnLimit;
  private final Fields row;
  private final int length;
  private final byte[] original;
  private byte[] bytes;

  private int position;

  /** Negative once the row has had a byte that is not ASCII. */
  private int allBits;

  Utf8CsvCursor(Chunk chunk, CsvDialect layout, List<String> header, Settings settings) {
    this.header = header;
    this.separator = (byte) layout.separator();
    this.quote = (byte) layout.marks().quote();
    this.rowLimit = settings.limits().rowBytes();
    this.columnLimit = settings.limits().columns();
    this.row = new Fields(settings);
    this.original = chunk.bytes();
    this.bytes = original;
    this.length = chunk.length();
  }

  static boolean canRead(CsvDialect layout, List<String> header, Charset charset) {
    return charset.equals(StandardCharsets.UTF_8)
        && layout.quoting() == Quoting.STRICT
        && header.size() > 1
        && !layout.padded()
        && !layout.marks().hasPlaceholders()
        && layout.separator() < 0x80
        && layout.marks().quote() < 0x80;
  }

  @Override
  public @Nullable Fields next() throws Refusal {
    // The last line feed ends every search for a field's end.
    if (length == 0 || bytes[length - 1] != '\n') {
      throw unusual();
    }
    while (position < length) {
      readRow();
      if (!row.isBlank()) {
        return row;
      }
    }
    return null;
  }

  @Override
  public List<String> header() {
    return header;
  }

  @Override
  public List<Heading> headings(int widest) {
    throw new UnsupportedOperationException("Only the cursor of a whole file names its columns.");
  }

  @Override
  public void close() {}

  /** The line feed of a CRLF is read as an empty row. */
  private void readRow() throws Refusal {
    int start = position;
    int at = start;
    int fields = 0;
    allBits = 0;
    row.clear();
    do {
      at = bytes[at] == quote ? readQuoted(fields, at + 1) : readPlain(fields, at);
    } while (++fields <= columnLimit && bytes[at++] == separator);
    position = at;
    row.lieIn(bytes);
    if (fields > columnLimit
        || at - start > rowLimit
        || (allBits < 0 && !Utf8Text.isValid(original, start, at))) {
      throw unusual();
    }
  }

  /** Gives the place of the separator or line end that follows the field. */
  private int readPlain(int index, int from) {
    byte[] text = bytes;
    int at = from;
    int bits = 0;
    for (byte b = text[at]; b != separator && b != '\n' && b != '\r'; b = text[++at]) {
      bits |= b;
    }
    allBits |= bits;
    if (at > from) {
      row.place(index, from, at, Fields.Syntax.NONE);
    }
    return at;
  }

  /** The same, from after the opening quote. */
  private int readQuoted(int index, int from) throws Refusal {
    int end = from;
    for (int at = from; at < length - 1; at++) {
      byte b = original[at];
      allBits |= b;
      if (b == quote) {
        byte next = original[++at];
        if (next == separator || next == '\n' || next == '\r') {
          if (end > from) {
            row.place(index, from, end, Fields.Syntax.NONE);
          }
          return at;
        }
        if (next != quote) {
          break;
        }
      }
      if (end < at) {
        // A doubled quote has shortened the value. Other threads may be reading the chunk.
        bytes = bytes == original ? original.clone() : bytes;
        bytes[end] = b;
      }
      end++;
    }
    throw unusual();
  }

  private static Refusal unusual() {
    return new Refusal("the chunk is not plain CSV.");
  }
}

package dev.medallion.watcher.read;

import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.FieldMismatchStrategy;
import dev.medallion.schemas.ValueText;

/**
 * How a CSV file is written: its separator, its quoting and the place of its header.
 *
 * @param linesAbove the lines before the header, or before the first row when there is none
 * @param padded whether a space follows each separator, and so is no part of the text
 */
record CsvDialect(
    char separator, Quoting quoting, int linesAbove, boolean hasHeader, boolean padded) {
  /** The separator of a file of one column. Text never holds it. */
  static final char NO_SEPARATOR = '\uffff';

  private static final char NO_QUOTE = '\ufffe';

  /** What a double quote at the start of a field means. */
  enum Quoting {
    /** As in RFC 4180. This is the fastest to read. */
    STRICT,
    /** The same, but spaces may stand around a quoted field. */
    SPACED,
    /** Nothing, as in many tab-separated exports. */
    NONE
  }

  static CsvReader.CsvReaderBuilder parser(char separator, Quoting quoting) {
    return CsvReader.builder()
        .fieldSeparator(separator)
        .quoteCharacter(quoting == Quoting.NONE ? NO_QUOTE : '"')
        .trimWhitespacesAroundQuotes(quoting == Quoting.SPACED)
        .allowUnclosedQuote(false)
        .skipEmptyLines(false)
        .extraFieldStrategy(FieldMismatchStrategy.IGNORE)
        .missingFieldStrategy(FieldMismatchStrategy.IGNORE);
  }

  CsvDialect with(Quoting other) {
    return new CsvDialect(separator, other, linesAbove, hasHeader, padded);
  }

  String describe() {
    String fields =
        switch (separator) {
          case NO_SEPARATOR -> "one column";
          case '\t' -> "separated by tabs";
          default -> "separated by \"" + ValueText.printable(String.valueOf(separator)) + "\"";
        };
    return fields
        + (padded ? " and a space" : "")
        + (quoting == Quoting.NONE ? ", no quoting" : "")
        + (hasHeader ? ", header on line " + (linesAbove + 1) : ", no header");
  }
}

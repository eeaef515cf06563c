package dev.medallion.watcher.read;

import de.siegmar.fastcsv.reader.CommentStrategy;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.FieldMismatchStrategy;
import dev.medallion.schemas.ValueText;
import dev.medallion.watcher.read.internal.csv.CsvMarks;
import java.util.List;

/**
 * How a CSV file is written: its separator, its quoting and the place of its header.
 *
 * @param linesAbove the lines before the header, or before the first row when there is none
 * @param padded whether a space follows each separator, and so is no part of the text
 * @param rowNames whether the header lacks a name for the first field, as R writes it
 * @param warnings what the user should check about how this was found
 */
record CsvDialect(
    CsvMarks marks,
    Quoting quoting,
    int linesAbove,
    boolean hasHeader,
    boolean padded,
    boolean rowNames,
    List<String> warnings) {
  /** The separator of a file of one column. Text never holds it. */
  static final char NO_SEPARATOR = '\uffff';

  static final char NO_QUOTE = '\ufffe';

  /** What a quote at the start of a field means. */
  enum Quoting {
    /** As in RFC 4180. This is the fastest to read. */
    STRICT,
    /** The same, but spaces may stand around a quoted field. */
    SPACED,
    /** Nothing, as in many tab-separated exports. */
    NONE
  }

  static CsvReader.CsvReaderBuilder parser(CsvMarks marks, Quoting quoting) {
    return CsvReader.builder()
        .fieldSeparator(marks.separator())
        .commentCharacter(CsvMarks.COMMENT)
        .commentStrategy(marks.comment() == null ? CommentStrategy.NONE : CommentStrategy.READ)
        .quoteCharacter(quoting == Quoting.NONE ? NO_QUOTE : marks.quote())
        .trimWhitespacesAroundQuotes(quoting == Quoting.SPACED)
        .allowUnclosedQuote(false)
        .skipEmptyLines(false)
        .extraFieldStrategy(FieldMismatchStrategy.IGNORE)
        .missingFieldStrategy(FieldMismatchStrategy.IGNORE);
  }

  CsvDialect with(Quoting other) {
    return new CsvDialect(marks, other, linesAbove, hasHeader, padded, rowNames, warnings);
  }

  CsvDialect withBackslash() {
    return new CsvDialect(
        marks.withBackslash(), quoting, linesAbove, hasHeader, padded, rowNames, warnings);
  }

  char separator() {
    return marks.separator();
  }

  String describe() {
    String fields =
        switch (separator()) {
          case NO_SEPARATOR -> "one column";
          case '\t' -> "separated by tabs";
          default -> "separated by \"" + ValueText.printable(String.valueOf(separator())) + "\"";
        };
    return fields
        + (padded ? " and a space" : "")
        + (quoting == Quoting.NONE ? ", no quoting" : marks.describe())
        + (hasHeader ? ", header on line " + (linesAbove + 1) : ", no header")
        + (rowNames ? ", row names in the first field" : "");
  }
}

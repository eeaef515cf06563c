package dev.medallion.watcher.read;

import static java.util.Objects.requireNonNull;

import dev.medallion.schemas.wire.internal.NotData;
import dev.medallion.watcher.read.TextFile.Cursor;
import dev.medallion.watcher.read.internal.layout.CellKind;
import dev.medallion.watcher.read.internal.layout.ColumnSums;
import dev.medallion.watcher.read.internal.layout.FooterSearch;
import dev.medallion.watcher.read.internal.layout.Line;
import dev.medallion.watcher.read.internal.layout.NoteRow;
import dev.medallion.watcher.read.internal.layout.TotalRow;
import dev.medallion.watcher.read.internal.layout.UnitsRow;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * Passes on a cursor's rows, and says of each whether it is data. It reads some rows ahead, so it
 * has seen the end of a table before it gives the footer. A repeated header ends a table too, as
 * where reports were joined into one file.
 */
final class RowScreen {
  private static final int ROWS_AHEAD = 128;
  private static final int BYTES_AHEAD = 1 << 20;

  /** Units and subtotals are judged by this many rows below them. */
  private static final int ROWS_COMPARED = 20;

  private static final class Held {
    Fields fields;
    long numberInFile;
    boolean afterEmptyRow;
    @Nullable NotData kind;

    Held(Fields fields) {
      this.fields = fields;
    }
  }

  /**
   * Tells cheaply that a screen would take some rows for data, whatever rows are around them,
   * unless they are within its {@link #reach} of a header or of the file's end.
   */
  static final class Sieve {
    private final @Nullable RepeatedHeader header;
    private final boolean keepsAll;
    private @Nullable String wordAbove;
    private boolean isInDoubt;

    Sieve(List<String> header, Settings settings) {
      this.header = header.isEmpty() ? null : new RepeatedHeader(header);
      this.keepsAll = Objects.equals(settings.options().csv().skipFooter(), 0);
    }

    void add(Fields row) {
      boolean startsWithDigit = startsWithDigit(row);
      isInDoubt |=
          (header != null && (header.is(row) || mayBeComment(row)))
              || mayEndInTotal(row)
              || (startsWithDigit && isBelowLabel());
      wordAbove = startsWithDigit ? null : row.text(0);
    }

    boolean isAllData() {
      return keepsAll || !(isInDoubt || isBelowLabel());
    }

    private boolean isBelowLabel() {
      return wordAbove != null && TotalRow.isLabel(wordAbove);
    }
  }

  private final Cursor cursor;
  private final RowNumbers numbers;
  private final NotDataSearch search;
  private final Settings settings;
  private final @Nullable Integer skipFooter;

  /** {@code skip_footer: 0} makes every row data. */
  private final boolean keepsAll;

  /** Row n, counted from 1, is held at n modulo the length, until the next one is given. */
  private final @Nullable Held[] ring = new Held[ROWS_AHEAD + 1];

  private long given;
  private long read;
  private long bytesHeld;
  private boolean ended;
  private long lastData = Long.MAX_VALUE;
  private @Nullable RepeatedHeader header;

  /** The number of the row after which the current table's data starts. */
  private long tableStart;

  private long tableStartInFile;
  private long doubtfulTotal;

  /** {@code skipped} are the chunks that the cursor leaves out. */
  RowScreen(Cursor cursor, List<SkippedChunk> skipped, NotDataSearch search) {
    this.cursor = cursor;
    this.numbers = new RowNumbers(skipped);
    this.search = search;
    this.settings = search.settings();
    this.skipFooter = settings.options().csv().skipFooter();
    this.keepsAll = skipFooter != null && skipFooter == 0;
  }

  /** No row bears on what is made of another that is this many rows away, or more. */
  static long reach(Settings settings) {
    return ROWS_AHEAD + 2L + Objects.requireNonNullElse(settings.options().csv().skipFooter(), 0);
  }

  /** The next row, which is valid until the next call; null at the end. */
  @Nullable Fields next() throws Refusal, IOException {
    if (given == 0 && skipFooter != null && skipFooter > 0) {
      lastData = search.rows() - skipFooter;
    }
    NotData above = given == 0 ? NotData.HEADER : kind();
    if (given > 0 && held(given).fields.isLarge()) {
      held(given).fields = new Fields(settings);
    }
    while (!ended && read - given < ROWS_AHEAD && bytesHeld < BYTES_AHEAD) {
      readAhead();
    }
    if (given == read) {
      return null;
    }
    if (header != null && (above == NotData.HEADER || above == NotData.UNITS)) {
      findUnits(given + 1);
    }
    findSubtotal(given + 1);
    Fields row = held(++given).fields;
    bytesHeld -= row.size();
    return row;
  }

  /** Why the row last given is not data; null if it is. */
  @Nullable NotData kind() {
    return held(given).numberInFile > lastData ? NotData.SKIPPED : held(given).kind;
  }

  /** The number of a row that may be a total but was left as data, or else 0. */
  long doubtfulTotal() {
    return doubtfulTotal;
  }

  private void readAhead() throws Refusal, IOException {
    Fields row = cursor.next();
    if (row == null) {
      ended = true;
      findFooter();
      return;
    }
    // With no header to go by, no row is taken for units, a comment or a header.
    if (read == 0 && !cursor.header().isEmpty() && !keepsAll) {
      header = new RepeatedHeader(cursor.header());
    }
    long numberInFile = numbers.next();
    boolean repeats = header != null && header.is(row) && isSurelyHeader();
    if (repeats) {
      findFooter();
      tableStart = read + 1;
      tableStartInFile = numberInFile;
    }
    NotData kind = repeats ? NotData.HEADER : isComment(row) ? NotData.NOTE : null;
    int place = (int) (++read % ring.length);
    Held held = ring[place];
    if (held == null) {
      held = new Held(new Fields(settings));
      ring[place] = held;
    }
    bytesHeld += row.size();
    held.fields.swap(row);
    held.afterEmptyRow = cursor.afterEmptyRow();
    held.kind = kind;
    held.numberInFile = numberInFile;
  }

  /** A list of words may hold the word that heads it, which a list of numbers may not. */
  private boolean isSurelyHeader() {
    return cursor.header().size() > 1
        || (read > given && CellKind.of(held(read).fields.text(0)).isValue());
  }

  private boolean isComment(Fields row) {
    if (header == null || !mayBeComment(row)) {
      return false;
    }
    long above = read;
    while (above > given && held(above).kind != null) {
      above--;
    }
    return NoteRow.isComment(
        row.toLine(false), above > given ? line(above) : null, cursor.header().size());
  }

  private static boolean mayBeComment(Fields row) {
    if (!row.has(0) || row.end(0) - row.start(0) < 2 || row.bytes()[row.start(0)] != '#') {
      return false;
    }
    byte second = row.bytes()[row.start(0) + 1];
    return second == '#' || second == ' ';
  }

  private void findUnits(long number) {
    if (held(number).kind == null
        && UnitsRow.mayBe(line(number))
        && UnitsRow.leads(data(number, Math.min(read, number + ROWS_COMPARED)))) {
      held(number).kind = NotData.UNITS;
    }
  }

  /** A few bytes rule out nearly every row, before any is decoded. */
  private void findSubtotal(long number) {
    Held row = held(number);
    if (keepsAll || number >= read || row.kind != null) {
      return;
    }
    boolean isAmongValues =
        !startsWithDigit(row.fields)
            && startsWithDigit(held(number + 1).fields)
            && TotalRow.isLabel(row.fields.text(0))
            && TotalRow.isAmongValues(
                line(number), data(number + 1, Math.min(read, number + ROWS_COMPARED)));
    if (isAmongValues
        || (number > 1
            && mayEndInTotal(row.fields)
            && TotalRow.closesGroup(line(number), line(number - 1)))) {
      row.kind = NotData.TOTAL;
      doubtfulTotal = doubtfulTotal == row.numberInFile ? 0 : doubtfulTotal;
    }
  }

  /** Whether the first field has the t and the l of "total" at its end, in either case. */
  private static boolean mayEndInTotal(Fields row) {
    return row.has(0)
        && row.end(0) - row.start(0) > 5
        && Character.toLowerCase(row.bytes()[row.end(0) - 1]) == 'l'
        && Character.toLowerCase(row.bytes()[row.end(0) - 5]) == 't';
  }

  private static boolean startsWithDigit(Fields row) {
    return row.has(0) && row.start(0) < row.end(0) && Character.isDigit(row.bytes()[row.start(0)]);
  }

  private void findFooter() throws Refusal, IOException {
    long after = Math.max(given, tableStart);
    if (skipFooter != null || after == read || !mayEndInFooter(after)) {
      return;
    }
    if (header != null && after == tableStart) {
      findUnits(after + 1);
    }
    List<Line> rows = data(after + 1, read);
    if (rows.isEmpty()) {
      return;
    }
    int width = Math.max(cursor.header().size(), Line.usual(rows.stream().map(Line::reach)));
    FooterSearch footers = new FooterSearch(rows, width);
    List<NotData> footer =
        footers.find(
            footers.needsSums() && after > tableStart
                ? search.sums(tableStartInFile, held(after).numberInFile)
                : new ColumnSums());
    long[] data = numbersOfData(after + 1, read).toArray();
    for (int i = 0; i < footer.size(); i++) {
      held(data[data.length - footer.size() + i]).kind = footer.get(i);
    }
    footers
        .doubtfulTotal(footer)
        .ifPresent(index -> doubtfulTotal = held(data[index]).numberInFile);
  }

  private boolean mayEndInFooter(long after) {
    return held(read).kind != null
        || FooterSearch.mayBeFooter(line(read))
        || LongStream.rangeClosed(after + 1, read).anyMatch(number -> held(number).afterEmptyRow);
  }

  private List<Line> data(long first, long last) {
    return numbersOfData(first, last).mapToObj(this::line).toList();
  }

  private LongStream numbersOfData(long first, long last) {
    return LongStream.rangeClosed(first, last).filter(number -> held(number).kind == null);
  }

  private Line line(long number) {
    return held(number).fields.toLine(held(number).afterEmptyRow);
  }

  private Held held(long number) {
    return requireNonNull(ring[(int) (number % ring.length)]);
  }
}

package dev.medallion.watcher.read;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import dev.medallion.schemas.Causes;
import dev.medallion.schemas.MedallionException;
import dev.medallion.schemas.text.RawColumn.Origin;
import dev.medallion.schemas.text.Utf8Text;
import dev.medallion.watcher.read.CsvDialect.Quoting;
import dev.medallion.watcher.read.TextFile.Continuation;
import dev.medallion.watcher.read.TextFile.Heading;
import java.io.IOException;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.IntSummaryStatistics;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One pass over a CSV file's data rows, past its titles, its header and its empty rows. */
final class CsvCursor implements TextFile.Cursor {
  /** The cause of a refusal that another kind of quoting might avoid. */
  static final class StrayQuote extends Exception {
    private static final long serialVersionUID = 1L;
  }

  private final Reader text;
  private final TextContent content;
  private final CsvDialect layout;
  private final Settings settings;
  private final CsvFields handler;
  private final CsvReader<Fields> parser;
  private final Iterator<Fields> records;
  private final List<String> header = new ArrayList<>();
  private final IntSummaryStatistics unnamedFields = new IntSummaryStatistics();
  private boolean started;
  private boolean afterEmptyRow;
  private long rows;

  CsvCursor(Reader text, CsvFile file) {
    this.text = text;
    this.content = file.text();
    this.layout = file.layout();
    this.settings = file.settings();
    this.handler = new CsvFields(layout, settings);
    // The parser's buffer holds one field and what it has read ahead. It grows by doubling and
    // would overshoot a limit that is not a power of two, so the limit is rounded up to one.
    long buffer = Long.highestOneBit(settings.limits().rowBytes() + (64L << 10)) * 2;
    this.parser =
        CsvDialect.parser(layout.marks(), layout.quoting())
            .maxBufferSize((int) Math.min(buffer, 1 << 30))
            .build(handler, layout.marks().forParser(text));
    this.records = parser.iterator();
  }

  @Override
  public @Nullable Fields next() throws Refusal, IOException {
    try {
      if (!started) {
        start();
      }
      Fields row = nextWithContent();
      if (row != null && layout.quoting() == Quoting.NONE && isRagged()) {
        throw strayQuote();
      }
      if (row != null && !layout.hasHeader()) {
        unnamedFields.accept(handler.getFieldCount());
      }
      rows++;
      return row;
    } catch (CsvParseException | UncheckedIOException e) {
      throw refusal(e);
    }
  }

  @Override
  public List<Heading> headings(int widest) {
    Origin pastHeader = layout.hasHeader() ? Origin.SURPLUS_FIELD : Origin.UNNAMED_FIELD;
    return Header.headings(header, pastHeader, widest, settings);
  }

  @Override
  public List<String> header() {
    return header;
  }

  @Override
  public boolean afterEmptyRow() {
    return afterEmptyRow;
  }

  @Override
  public IntSummaryStatistics unnamedFields() {
    return unnamedFields;
  }

  @Override
  public List<Object> learned() {
    return List.of(unnamedFields.getMin(), unnamedFields.getMax());
  }

  @Override
  public Continuation continuation() {
    List<String> names = List.copyOf(header);
    if (Utf8CsvCursor.canRead(layout, names, content.charset())) {
      return chunk -> new Utf8CsvCursor(chunk, layout, names, settings);
    }
    IntSummaryStatistics widths = new IntSummaryStatistics();
    widths.combine(unnamedFields);
    return chunk -> {
      CsvCursor later = new CsvCursor(content.open(chunk), new CsvFile(content, layout, settings));
      later.started = true;
      later.header.addAll(names);
      later.unnamedFields.combine(widths);
      return later;
    };
  }

  @Override
  public void close() throws IOException {
    text.close();
  }

  private void start() throws Refusal {
    try {
      parser.skipLines(layout.linesAbove());
    } catch (CsvParseException e) {
      if (handler.line() == 0 && String.valueOf(e.getMessage()).contains("lines to skip")) {
        throw new Refusal(
            "it ends before line %s, where its header should be. %s."
                .formatted(layout.linesAbove() + 1, settings.fix("header_row", "N")));
      }
      throw e;
    }
    Fields names = layout.hasHeader() ? nextWithContent() : null;
    if (names != null) {
      if (layout.rowNames()) {
        header.add("");
      }
      int width = Math.min(handler.getFieldCount(), settings.limits().columns());
      IntStream.range(0, width).forEach(i -> header.add(names.text(i)));
    }
    started = true;
  }

  private @Nullable Fields nextWithContent() {
    for (afterEmptyRow = false; records.hasNext(); afterEmptyRow = true) {
      Fields row = records.next();
      if (!row.isBlank() || (header.size() == 1 && handler.isOneQuotedField())) {
        return row;
      }
    }
    return null;
  }

  /**
   * Whether the row is wider or narrower than the header. Treating quotes as plain text is accepted
   * only if no row is.
   */
  private boolean isRagged() {
    return layout.hasHeader() && handler.getFieldCount() != header.size();
  }

  /** The parser tells its faults apart only by their messages. */
  private Refusal refusal(RuntimeException failure) throws IOException {
    Optional<IOException> unreadable = Causes.find(failure, IOException.class);
    if (unreadable.isPresent()) {
      return Refusal.of(place(), unreadable.get(), settings);
    }
    String message = MedallionException.causeOf(failure);
    if (message.contains("after closing quote")) {
      return strayQuote();
    }
    if (message.contains("Unclosed quoted field")) {
      return new Refusal(
          place() + ": a quote is opened and never closed. Close it, or remove it.",
          new StrayQuote());
    }
    if (message.contains("maximum buffer size")) {
      return new Refusal(
          place() + ": a quote is never closed, or " + settings.rowTooLarge().getMessage(),
          new StrayQuote());
    }
    return new Refusal(place() + ": " + Utf8Text.excerpt(message), failure);
  }

  private Refusal strayQuote() {
    return new Refusal(
        place()
            + ": text follows a closing quote. Close the quote that is left open, or write a quote"
            + " inside a quoted field as two (%1$s%1$s).".formatted(layout.marks().quote()),
        new StrayQuote());
  }

  private String place() {
    String line = "line " + Math.max(1, handler.line());
    return started ? "row " + (rows + 1) + " (" + line + ")" : line;
  }
}

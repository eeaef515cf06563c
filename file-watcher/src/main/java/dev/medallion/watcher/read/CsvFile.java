package dev.medallion.watcher.read;

import static java.util.Objects.requireNonNull;

import dev.medallion.pipeline.ReadOptions;
import dev.medallion.pipeline.ReadOptions.CsvSyntax;
import dev.medallion.watcher.read.CsvDialect.Quoting;
import dev.medallion.watcher.read.internal.layout.LogLines;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A CSV file with its layout. */
record CsvFile(TextContent text, CsvDialect layout, Settings settings) implements SplittableFile {

  /**
   * Surveys in the dialect that the first lines show, and after a fault of quotes in looser ones.
   */
  static Survey survey(TextContent text, Settings settings) throws Refusal, IOException {
    String path = text.content().file().path();
    ReadOptions options = settings.options();
    if (options.format() == null
        && options.separator() == null
        && options.headerRow() == null
        && LogLines.areIn(path, text.head().lines().limit(100).toList())) {
      return TextSurvey.of(new LinesFile(text, settings), path, settings);
    }
    Refusal reported = null;
    for (CsvDialect layout : candidates(text, settings)) {
      try {
        return TextSurvey.of(new CsvFile(text, layout, settings), path, settings);
      } catch (Refusal refusal) {
        if (!(refusal.getCause() instanceof CsvCursor.StrayQuote)) {
          throw refusal;
        }
        // Spaces around quotes are always allowed, so that reading finds the first real fault.
        boolean isUsual =
            layout.quoting() == Quoting.SPACED
                && layout.marks().escape() == null
                && layout.marks().quote() == '"';
        reported = reported == null || isUsual ? refusal : reported;
      }
    }
    throw requireNonNull(reported);
  }

  private static List<CsvDialect> candidates(TextContent text, Settings settings) throws Refusal {
    CsvSyntax asked = settings.options().csv();
    CsvDialect found = CsvDetection.of(text.head(), asked, settings);
    List<CsvDialect> all = new ArrayList<>(List.of(found, found.with(Quoting.SPACED)));
    if (asked.escape() == null && found.separator() != '\\') {
      all.add(found.with(Quoting.SPACED).withBackslash());
    }
    if (asked.quote() == null && found.marks().quote() != '"') {
      CsvSyntax usual = new CsvSyntax('"', asked.escape(), asked.comment(), asked.skipFooter());
      all.add(CsvDetection.of(text.head(), usual, settings).with(Quoting.SPACED));
    }
    if (found.separator() == '\t') {
      all.add(found.with(Quoting.NONE));
    }
    return all.stream().distinct().toList();
  }

  @Override
  public Cursor open(InputStream bytes) throws IOException {
    return new CsvCursor(text.open(bytes), this);
  }

  /** What an escape means can depend on a quote in an earlier row. */
  @Override
  public boolean canSplit() {
    return text.canSplit() && layout.marks().escape() == null;
  }

  /** Passes over the line feeds in quoted fields. */
  @Override
  public int endOfRows(byte[] bytes, int length) {
    char quote = layout.quoting() == Quoting.NONE ? CsvDialect.NO_QUOTE : layout.marks().quote();
    int end = 0;
    int outside = 0;
    for (int at = 0; at < length; at++) {
      if (bytes[at] == quote && opensField(bytes, at, outside)) {
        end = Math.max(end, SplittableFile.afterLastLineFeed(bytes, outside, at));
        do {
          at++;
        } while (at < length && bytes[at] != quote);
        outside = at + 1;
      }
    }
    return Math.max(end, SplittableFile.afterLastLineFeed(bytes, outside, length));
  }

  /** The second of two quotes opens the field again that the first seemed to close. */
  private boolean opensField(byte[] bytes, int quoteAt, int outside) {
    int before = quoteAt == outside ? '\n' : bytes[quoteAt - 1];
    return before == '\n'
        || before == '\r'
        || before == layout.separator()
        || (before == ' ' && layout.quoting() == Quoting.SPACED);
  }

  @Override
  public String dialect() {
    return describe() + ", " + layout.quoting();
  }

  @Override
  public DecimalConvention convention() {
    return switch (layout.separator()) {
      case ',' -> DecimalConvention.COMMA_SEPARATED;
      case ';' -> DecimalConvention.SEMICOLON_SEPARATED;
      default -> DecimalConvention.OTHER_FILE;
    };
  }

  @Override
  public boolean isGrid() {
    return true;
  }

  @Override
  public List<String> warnings() {
    return Stream.concat(text.warnings(settings).stream(), layout.warnings().stream()).toList();
  }

  @Override
  public boolean canGrow() {
    return text.content().canGrow();
  }

  @Override
  public @Nullable Charset provenEncoding() {
    return text.provenEncoding();
  }

  @Override
  public String describe() {
    return "CSV, " + text.describe() + ", " + layout.describe();
  }
}

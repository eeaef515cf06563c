package dev.medallion.watcher.read;

import dev.medallion.schemas.text.RawColumn.Origin;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Plain text, with a row for each line. An empty line is the empty string. */
record LinesFile(TextContent text, Settings settings) implements SplittableFile {
  private static final Heading VALUE = new Heading("value", Origin.VALUE);

  @Override
  public Cursor open(InputStream bytes) throws IOException {
    return new Lines(text.open(bytes), this);
  }

  @Override
  public DecimalConvention convention() {
    return DecimalConvention.NEVER_REFUSED;
  }

  @Override
  public boolean canGrow() {
    return text.content().canGrow();
  }

  /** Any line is data, unless the table says otherwise. */
  @Override
  public boolean isGrid() {
    return settings.options().csv().skipFooter() != null;
  }

  @Override
  public List<String> warnings() {
    List<String> warnings = new ArrayList<>(text.warnings(settings));
    if (settings.options().format() == null) {
      warnings.add(
          "it looks like a log, so each line is a row, in the column \"value\". %s."
              .formatted(settings.fix("format", "text (that is right) or csv")));
    }
    return warnings;
  }

  @Override
  public @Nullable Charset provenEncoding() {
    return text.provenEncoding();
  }

  @Override
  public String describe() {
    return "lines of text, " + text.describe();
  }

  /** BufferedReader would read a line of any length into memory. */
  private static final class Lines implements Cursor {
    private final Reader text;
    private final LinesFile file;
    private final Settings settings;
    private final Fields row;
    private final @Nullable String comment;
    private char[] buffer = new char[16 << 10];
    private int start;
    private int end;
    private boolean afterReturn;
    private long number;

    Lines(Reader text, LinesFile file) {
      this.text = text;
      this.file = file;
      this.settings = file.settings();
      this.row = new Fields(settings);
      this.comment = settings.options().csv().comment();
    }

    @Override
    public @Nullable Fields next() throws Refusal, IOException {
      try {
        while (readLine()) {
          if (comment == null || !row.text(0).startsWith(comment)) {
            return row;
          }
        }
        return null;
      } catch (IOException e) {
        throw Refusal.of("line " + number, e, settings);
      }
    }

    @Override
    public List<Heading> headings(int widest) {
      return List.of(VALUE);
    }

    @Override
    public Continuation continuation() {
      return chunk -> new Lines(file.text().open(chunk), file);
    }

    @Override
    public void close() throws IOException {
      text.close();
    }

    private boolean readLine() throws IOException {
      number++;
      if (afterReturn && (start < end || fill()) && buffer[start] == '\n') {
        start++;
      }
      int length = 0;
      while ((start + length < end || fill()) && !endsLine(buffer[start + length])) {
        length++;
      }
      boolean ended = start + length < end;
      row.clear();
      row.set(0, buffer, start, length, Fields.Syntax.TEXT);
      afterReturn = ended && buffer[start + length] == '\r';
      start += ended ? length + 1 : length;
      return ended || length > 0;
    }

    /** Reads more, and keeps the part of a line that has been read. False at the end. */
    private boolean fill() throws IOException {
      if (end - start > settings.limits().rowBytes()) {
        throw settings.rowTooLarge();
      }
      if (start > 0) {
        System.arraycopy(buffer, start, buffer, 0, end - start);
        end -= start;
        start = 0;
      } else if (end == buffer.length) {
        buffer = Arrays.copyOf(buffer, (int) Math.min(end * 2L, settings.limits().rowBytes() + 2L));
      }
      int count = text.read(buffer, end, buffer.length - end);
      end += Math.max(count, 0);
      return count > 0;
    }

    private static boolean endsLine(char c) {
      return c == '\n' || c == '\r';
    }
  }
}

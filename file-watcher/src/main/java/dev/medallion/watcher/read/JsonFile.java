package dev.medallion.watcher.read;

import com.fasterxml.jackson.core.JsonParser;
import dev.medallion.watcher.read.internal.MalformedContent;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** JSON Lines, an array of objects, or objects one after another however they are indented. */
record JsonFile(TextContent text, Settings settings, List<String> wrappedArrays)
    implements SplittableFile {
  static Survey survey(TextContent text, Settings settings) throws Refusal, IOException {
    List<String> arrays = WrappedRows.arraysIn(text, settings);
    try {
      return TextSurvey.of(
          new JsonFile(text, settings, arrays), text.content().file().path(), settings);
    } catch (Refusal e) {
      // A whole page may be past the limits of one row.
      throw arrays.isEmpty() || !(e.getCause() instanceof MalformedContent)
          ? e
          : new Refusal(e.getMessage() + " " + WrappedRows.advice(arrays, settings), e.getCause());
    }
  }

  @Override
  public Cursor open(InputStream bytes) throws IOException {
    return open(text.open(bytes), new JsonKeys(settings));
  }

  @Override
  public boolean canSplit() {
    return text.canSplit() && settings.options().records() == null;
  }

  private Cursor open(Reader json, JsonKeys keys) throws IOException {
    JsonRows rows = new JsonRows(settings, keys);
    JsonParser parser = rows.factory().createParser(json);
    String records = settings.options().records();
    JsonPages pages = records == null ? null : new JsonPages(parser, records, settings);
    return new Cursor() {
      @Override
      public @Nullable Fields next() throws Refusal, IOException {
        return pages == null ? rows.next(parser) : rows.next(parser, pages);
      }

      @Override
      public List<Heading> headings(int widest) {
        return rows.headings();
      }

      @Override
      public List<Object> learned() {
        return keys.learned();
      }

      @Override
      public Continuation continuation() {
        JsonKeys known = keys.copy();
        return chunk -> open(text.open(chunk), known.copy());
      }

      @Override
      public void close() throws IOException {
        parser.close();
      }
    };
  }

  @Override
  public DecimalConvention convention() {
    return DecimalConvention.OTHER_FILE;
  }

  @Override
  public boolean infersNestedTypes() {
    return true;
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
  public List<String> warnings() {
    List<String> warnings = new ArrayList<>(text.warnings(settings));
    if (wrappedArrays.size() == 1) {
      warnings.add(
          "it is one object, and is loaded as one row. "
              + WrappedRows.advice(wrappedArrays, settings));
    }
    return warnings;
  }

  @Override
  public String describe() {
    return "JSON, " + text.describe();
  }
}

package dev.medallion.watcher.read;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamWriteConstraints;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;
import com.fasterxml.jackson.core.io.JsonEOFException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import dev.medallion.schemas.ValueText;
import dev.medallion.watcher.read.Fields.Syntax;
import dev.medallion.watcher.read.TextFile.Heading;
import dev.medallion.watcher.read.internal.MalformedContent;
import java.io.CharArrayWriter;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Turns JSON objects into rows. Numbers keep their digits, and nested values become JSON text. */
final class JsonRows {
  private static final int LONGEST_KEY = 10_000;

  private final Settings settings;
  private final JsonFactory factory;
  private final JsonKeys keys;
  private final Fields fields;
  private final CharArrayWriter nested = new CharArrayWriter();
  private long rows;

  JsonRows(Settings settings) {
    this(settings, new JsonKeys(settings));
  }

  JsonRows(Settings settings, JsonKeys keys) {
    this.settings = settings;
    this.keys = keys;
    this.fields = new Fields(settings);
    this.factory =
        JsonFactory.builder()
            .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS, JsonReadFeature.ALLOW_TRAILING_COMMA)
            .enable(JsonReadFeature.ALLOW_JAVA_COMMENTS)
            .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
            .disable(JsonFactory.Feature.FAIL_ON_SYMBOL_HASH_OVERFLOW)
            .streamReadConstraints(
                StreamReadConstraints.builder()
                    .maxNestingDepth(Integer.MAX_VALUE)
                    .maxNameLength(LONGEST_KEY)
                    .maxStringLength(settings.limits().rowBytes())
                    .maxNumberLength(settings.limits().rowBytes())
                    .build())
            .streamWriteConstraints(
                StreamWriteConstraints.builder().maxNestingDepth(Integer.MAX_VALUE).build())
            .build();
  }

  JsonFactory factory() {
    return factory;
  }

  List<Heading> headings() {
    return keys.headings();
  }

  /**
   * The next object at the top or in an array at the top; null at the end. A {@code null} at the
   * top is no row: change feeds write one after each delete, as a tombstone.
   */
  @Nullable Fields next(JsonParser parser) throws Refusal, IOException {
    rows++;
    try {
      JsonToken token = parser.nextToken();
      while (token == JsonToken.END_ARRAY
          || (token == JsonToken.VALUE_NULL && parser.getParsingContext().inRoot())
          || (token == JsonToken.START_ARRAY && parser.getParsingContext().getParent().inRoot())) {
        token = parser.nextToken();
      }
      return token == null ? null : readObject(parser);
    } catch (IOException e) {
      throw refusal(parser, e);
    }
  }

  /** The same, where {@code records} says which objects are the rows. */
  @Nullable Fields next(JsonParser parser, JsonPages pages) throws Refusal, IOException {
    rows++;
    try {
      return pages.toNextRow() ? readObject(parser) : null;
    } catch (IOException e) {
      throw refusal(parser, e);
    }
  }

  /** The one object that the parser holds. */
  Fields only(JsonParser parser) throws Refusal, IOException {
    rows++;
    try {
      parser.nextToken();
      readObject(parser);
      if (parser.nextToken() != null) {
        throw new MalformedContent("more follows the JSON object. Each record must be one object.");
      }
      return fields;
    } catch (IOException e) {
      throw refusal(parser, e);
    }
  }

  private Fields readObject(JsonParser parser) throws IOException {
    if (parser.currentToken() != JsonToken.START_OBJECT) {
      throw new MalformedContent(
          "this is not a JSON object. Each row must be one, as in {\"id\": 1}.");
    }
    fields.clear();
    keys.beginObject();
    for (String key = parser.nextFieldName(); key != null; key = parser.nextFieldName()) {
      int column = keys.column(key);
      JsonToken token = parser.nextToken();
      if (token.isStructStart()) {
        char[] text = readNested(parser);
        fields.set(column, text, 0, text.length, Syntax.NESTED);
      } else if (token != JsonToken.VALUE_NULL) {
        fields.set(
            column,
            parser.getTextCharacters(),
            parser.getTextOffset(),
            parser.getTextLength(),
            token == JsonToken.VALUE_STRING ? Syntax.STRING : Syntax.LITERAL);
      }
    }
    return fields;
  }

  private char[] readNested(JsonParser parser) throws IOException {
    nested.reset();
    try (JsonGenerator out = factory.createGenerator(nested)) {
      int depth = 0;
      for (JsonToken token = parser.currentToken(); ; token = parser.nextToken()) {
        depth += token.isStructStart() ? 1 : token.isStructEnd() ? -1 : 0;
        // The row's own object is the first level.
        if (depth >= settings.limits().jsonNesting()) {
          throw settings.nestedTooDeeply();
        }
        if (nested.size() > settings.limits().rowBytes()) {
          throw settings.rowTooLarge();
        }
        if (!token.isNumeric()) {
          out.copyCurrentEvent(parser);
        } else if (Character.isDigit(parser.getText().charAt(parser.getTextLength() - 1))) {
          out.writeNumber(parser.getText());
        } else {
          out.writeString(parser.getText());
        }
        if (depth == 0) {
          break;
        }
      }
    }
    return nested.toCharArray();
  }

  private Refusal refusal(JsonParser parser, IOException failure) throws IOException {
    String place = "row " + rows + " (line " + parser.currentLocation().getLineNr() + ")";
    if (!(failure instanceof JsonProcessingException json)) {
      return Refusal.of(place, failure, settings);
    }
    String message = String.valueOf(json.getOriginalMessage());
    if (json instanceof StreamConstraintsException) {
      return message.startsWith("Name")
          ? new Refusal(place + ": a key is longer than " + LONGEST_KEY + " characters.", json)
          : Refusal.of(place, settings.rowTooLarge(), settings);
    }
    if (json instanceof JsonEOFException || message.contains("end-of-input")) {
      return new Refusal(place + ": the JSON is cut off. Complete it, or copy it again.", json);
    }
    // Jackson goes on to name its own features and sources, which are of no use here.
    String cause = message.split(": (was )?expect| \\(for |: enable ", 2)[0];
    return new Refusal(
        place + ": this is not valid JSON: " + ValueText.printable(cause) + ". Correct it there.",
        json);
  }
}

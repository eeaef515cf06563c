package dev.medallion.watcher.topic;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import dev.medallion.pipeline.Limits;
import dev.medallion.schemas.text.Utf8Text;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Optional;

/** Finds the JSON object in a record, inside whatever Kafka Connect has wrapped around it. */
final class JsonRecords {
  private final JsonFactory factory;
  private final ConnectTypes connectTypes = new ConnectTypes();

  JsonRecords(Limits limits) {
    StreamReadConstraints constraints =
        StreamReadConstraints.builder()
            .maxNestingDepth(limits.jsonNesting() + 1)
            .maxStringLength(limits.rowBytes())
            .maxNumberLength(limits.rowBytes())
            .build();
    this.factory =
        JsonFactory.builder()
            .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
            .disable(JsonFactory.Feature.INTERN_FIELD_NAMES)
            .streamReadConstraints(constraints)
            .build();
  }

  /** The object's text; empty for a blank line or a null, which hold no row. */
  Optional<byte[]> objectIn(byte[] record) throws BadRecord {
    if (!Utf8Text.isValid(record, 0, record.length)) {
      throw new BadRecord("it is not UTF-8 text");
    }
    String text = new String(record, UTF_8);
    return unwrap(text.startsWith("\uFEFF") ? text.substring(1) : text)
        .map(object -> object.getBytes(UTF_8));
  }

  private Optional<String> unwrap(String text) throws BadRecord {
    try (JsonParser parser = factory.createParser(text)) {
      JsonToken first = parser.nextToken();
      if (first == JsonToken.START_OBJECT) {
        return objectOrPayload(text, parser);
      }
      if (first != null && first != JsonToken.VALUE_NULL && first != JsonToken.VALUE_STRING) {
        throw new BadRecord("it is not a JSON object");
      }
      String line = first == JsonToken.VALUE_STRING ? parser.getText() : null;
      requireEnd(parser);
      // FileStreamSourceConnector delivers each line of its file as a string.
      return line == null ? Optional.empty() : unwrap(line);
    } catch (JsonProcessingException e) {
      throw new BadRecord("it is not valid JSON: " + e.getOriginalMessage());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private Optional<String> objectOrPayload(String text, JsonParser parser)
      throws IOException, BadRecord {
    String schema = null;
    String payload = null;
    int keys = 0;
    for (; parser.nextToken() == JsonToken.FIELD_NAME; keys++) {
      String key = parser.currentName();
      parser.nextToken();
      switch (key) {
        case "schema" -> schema = valueText(text, parser);
        case "payload" -> payload = valueText(text, parser);
        default -> parser.skipChildren();
      }
    }
    requireEnd(parser);
    if (keys != 2 || schema == null || payload == null || !isConnectSchema(schema)) {
      return Optional.of(text);
    }
    return payload.startsWith("{")
        ? Optional.of(connectTypes.spellOut(schema, payload))
        : unwrap(payload);
  }

  private static boolean isConnectSchema(String schema) {
    return schema.equals("null") || (schema.startsWith("{") && schema.contains("\"type\""));
  }

  /** The value as it was written, so that no number loses a digit. */
  private static String valueText(String text, JsonParser parser) throws IOException {
    int start = (int) parser.currentTokenLocation().getCharOffset();
    parser.skipChildren().finishToken();
    return text.substring(start, (int) parser.currentLocation().getCharOffset()).strip();
  }

  private static void requireEnd(JsonParser parser) throws IOException, BadRecord {
    if (parser.nextToken() != null) {
      throw new BadRecord("it holds more than one JSON value");
    }
  }
}

package dev.medallion.lake;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Reads JSON trees without an ObjectMapper, whose start would be most of a snapshot's cost. */
final class Json {
  static final JsonNodeFactory NODES = JsonNodeFactory.instance;
  private static final JsonFactory PARSERS = new JsonFactory();

  private Json() {}

  /** Every value in the text, such as the lines of a log entry. */
  static List<JsonNode> values(byte[] text) throws IOException {
    List<JsonNode> values = new ArrayList<>();
    try (JsonParser parser = PARSERS.createParser(text)) {
      while (parser.nextToken() != null) {
        values.add(current(parser));
      }
    }
    return values;
  }

  /** The missing node for an empty text. */
  static JsonNode value(String text) throws IOException {
    List<JsonNode> values = values(text.getBytes(UTF_8));
    return values.isEmpty() ? NODES.missingNode() : values.get(0);
  }

  /** An object's values as text, which is empty for null. */
  static Map<String, String> texts(JsonNode object) {
    Map<String, String> texts = new HashMap<>();
    object.properties().forEach(each -> texts.put(each.getKey(), each.getValue().asText("")));
    return texts;
  }

  private static JsonNode current(JsonParser parser) throws IOException {
    return switch (parser.currentToken()) {
      case START_OBJECT -> {
        ObjectNode object = NODES.objectNode();
        // Elsewhere a null is as good as no entry, but Spark needs one for each partition column.
        boolean keepsNulls = "partitionValues".equals(parser.currentName());
        while (parser.nextToken() != JsonToken.END_OBJECT) {
          String name = parser.currentName();
          if (parser.nextToken() != JsonToken.VALUE_NULL || keepsNulls) {
            object.set(name, current(parser));
          }
        }
        yield object;
      }
      case START_ARRAY -> {
        ArrayNode array = NODES.arrayNode();
        while (parser.nextToken() != JsonToken.END_ARRAY) {
          array.add(current(parser));
        }
        yield array;
      }
      case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT -> NODES.numberNode(parser.getDecimalValue());
      case VALUE_TRUE, VALUE_FALSE -> NODES.booleanNode(parser.getBooleanValue());
      case VALUE_STRING -> NODES.textNode(parser.getText());
      default -> NODES.nullNode();
    };
  }
}

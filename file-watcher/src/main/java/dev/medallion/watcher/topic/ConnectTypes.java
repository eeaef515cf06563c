package dev.medallion.watcher.topic;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.DecimalNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.format.DateTimeFormatter;
import java.util.concurrent.TimeUnit;

/** Connect writes dates and times as numbers, and decimals in Base64. Only its schema says so. */
final class ConnectTypes {
  private static final String LOGICAL = "org.apache.kafka.connect.data.";

  private final ObjectMapper mapper =
      JsonMapper.builder()
          .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
          .disable(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES)
          .build();

  /** The payload with such values as a file would have them. */
  String spellOut(String schema, String payload) throws IOException, BadRecord {
    if (!schema.contains(LOGICAL)) {
      return payload;
    }
    try {
      return convert(mapper.readTree(schema), mapper.readTree(payload)).toString();
    } catch (DateTimeException | IllegalArgumentException e) {
      throw new BadRecord("a value does not fit its schema: " + e.getMessage());
    }
  }

  private static JsonNode convert(JsonNode schema, JsonNode value) throws IOException {
    if (value instanceof ObjectNode struct) {
      for (JsonNode field : schema.path("fields")) {
        String name = field.path("field").asText();
        if (struct.has(name)) {
          struct.set(name, convert(field, struct.get(name)));
        }
      }
    } else if (value instanceof ArrayNode array) {
      for (int i = 0; i < array.size(); i++) {
        array.set(i, convert(schema.path("items"), array.get(i)));
      }
    }
    String type = schema.path("name").asText();
    if (value.isTextual() && type.equals(LOGICAL + "Decimal")) {
      int scale = schema.path("parameters").path("scale").asInt();
      return new DecimalNode(new BigDecimal(new BigInteger(value.binaryValue()), scale));
    }
    if (!value.isIntegralNumber()) {
      return value;
    }
    long number = value.longValue();
    return switch (type) {
      case LOGICAL + "Date" -> new TextNode(LocalDate.ofEpochDay(number).toString());
      case LOGICAL + "Timestamp" -> new TextNode(Instant.ofEpochMilli(number).toString());
      case LOGICAL + "Time" ->
          new TextNode(
              DateTimeFormatter.ISO_LOCAL_TIME.format(
                  LocalTime.ofNanoOfDay(TimeUnit.MILLISECONDS.toNanos(number))));
      default -> value;
    };
  }
}

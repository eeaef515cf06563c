package dev.medallion.schemas.wire;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.RowSchema;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;

/** A row schema as the text of an Avro schema, and back. */
public final class AvroSchemas {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final String VERSION = "medallion.version";
  private static final String NOTES = "medallion.notes";
  private static final String COLUMN = "medallion.column";
  private static final String TYPE = "medallion.type";
  private static final List<String> ENVELOPE = List.of("_change", "_scan", "_arrival");
  private static final Pattern NOT_IN_AVRO_NAME = Pattern.compile("[^A-Za-z0-9_]|^(?=[0-9])|^$");

  private AvroSchemas() {}

  public static String toText(RowSchema schema) {
    ObjectNode record = JSON.createObjectNode();
    record.put("type", "record").put("name", "Row").put("namespace", "medallion");
    ArrayNode fields = record.putArray("fields");
    ObjectNode change = fields.addObject().put("name", ENVELOPE.get(0)).putObject("type");
    ArrayNode symbols = change.put("type", "enum").put("name", "Change").putArray("symbols");
    Arrays.stream(Change.values()).forEach(value -> symbols.add(value.label()));
    fields.addObject().put("name", ENVELOPE.get(1)).put("type", "long");
    fields.addObject().put("name", ENVELOPE.get(2)).put("type", "long");
    Set<String> taken = new HashSet<>(ENVELOPE);
    for (Column column : schema.columns()) {
      describe(column, fields.addObject(), taken);
    }
    record.put(VERSION, Envelope.FORMAT.current());
    if (!schema.notes().isEmpty()) {
      ObjectNode notes = record.putObject(NOTES);
      new TreeMap<>(schema.notes()).forEach(notes::put);
    }
    return record.toString();
  }

  /**
   * Reads what {@link #toText} wrote.
   *
   * @throws CorruptRecordException for a schema that Medallion did not write
   */
  public static RowSchema fromText(String text) {
    JsonNode record;
    try {
      record = JSON.readTree(text);
    } catch (JsonProcessingException e) {
      throw new CorruptRecordException("its schema is not Avro");
    }
    if (!record.has(VERSION)) {
      throw new CorruptRecordException("its schema is not one of Medallion's");
    }
    Envelope.FORMAT.check(record.path(VERSION).asInt());
    List<Column> columns = new ArrayList<>();
    for (JsonNode field : record.path("fields")) {
      if (field.has(TYPE)) {
        columns.add(
            new Column(
                field.path(field.has(COLUMN) ? COLUMN : "name").asText(),
                ColumnType.parse(field.path(TYPE).asText())
                    .orElseThrow(() -> new CorruptRecordException("a column's type is unknown"))));
      }
    }
    Map<String, String> notes = new HashMap<>();
    record.path(NOTES).properties().forEach(n -> notes.put(n.getKey(), n.getValue().asText()));
    return new RowSchema(columns, notes);
  }

  private static void describe(Column column, ObjectNode field, Set<String> taken) {
    String base = NOT_IN_AVRO_NAME.matcher(column.name()).replaceAll("_");
    String name = base;
    for (int repeat = 2; !taken.add(name); repeat++) {
      name = base + "_" + repeat;
    }
    field.put("name", name);
    ColumnType type = column.type();
    if (type.kind() == ColumnType.Kind.VOID) {
      field.put("type", "null");
    } else {
      ArrayNode union = field.putArray("type").add("null");
      switch (type.kind()) {
        case BINARY -> union.add("bytes");
        case DATE -> union.addObject().put("type", "int").put("logicalType", "date");
        case TIMESTAMP ->
            union.addObject().put("type", "long").put("logicalType", "timestamp-micros");
        case DECIMAL ->
            union
                .addObject()
                .put("type", "bytes")
                .put("logicalType", "decimal")
                .put("precision", type.precision())
                .put("scale", type.scale());
        default -> union.add(type.toString());
      }
    }
    field.putNull("default").put(TYPE, type.toString());
    if (!name.equals(column.name())) {
      field.put(COLUMN, column.name());
    }
  }
}

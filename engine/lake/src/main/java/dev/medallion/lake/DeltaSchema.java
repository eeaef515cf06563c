package dev.medallion.lake;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.medallion.lake.parquet.StoredType;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.RowSchema;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A table's columns as its {@code metaData} action holds them.
 *
 * <p>Delta has no type for a void column, one that has had no value yet, so it is shown as a
 * string. But a stream can never go on past a change of type, while it can past a new column. So a
 * table that only grows, or has a change data feed, leaves a void column out until it has a type.
 *
 * @param struct the action's {@code schemaString}
 * @param leftOut the position of each column that is left out, by name
 */
record DeltaSchema(ObjectNode struct, ObjectNode leftOut) {
  /** The table property that holds {@link #leftOut}. */
  static final String LEFT_OUT = "medallion.voidColumns";

  private static final String COMMENT = "comment";

  /** Set in the metadata of a void column that is shown as a string. */
  private static final String VOID_MARK = "medallion.void";

  /** In the metadata of a nested column whose {@link StoredType} differs: its own type. */
  private static final String FULL_TYPE = "medallion.type";

  /**
   * The schema that follows the one in {@code metadata}. Each column keeps what others have set on
   * it, such as its comment, unless the pipeline file describes it.
   */
  static DeltaSchema after(JsonNode metadata, Edit edit) throws IOException {
    Map<String, JsonNode> earlier = new HashMap<>();
    for (JsonNode field : fieldsOf(metadata)) {
      earlier.put(Column.fold(field.path("name").asText()), field);
    }
    Map<String, String> oldProperties = Json.texts(metadata.path("configuration"));
    List<Column> columns = edit.schema().columns();
    boolean mayBeFollowed =
        edit.properties().containsKey(TableSnapshot.ONLY_GROWS)
            || TableProperties.hasChangeDataFeed(edit.properties());
    // A Delta table needs at least one column.
    boolean mayLeaveOut = mayBeFollowed && !columns.stream().allMatch(DeltaSchema::isVoid);
    ObjectNode struct = Json.NODES.objectNode().put("type", "struct");
    ArrayNode fields = struct.putArray("fields");
    ObjectNode leftOut = Json.NODES.objectNode();
    for (int i = 0; i < columns.size(); i++) {
      Column column = columns.get(i);
      JsonNode field = earlier.getOrDefault(Column.fold(column.name()), Json.NODES.missingNode());
      // A void column that Delta's schema already shows stays in it, since dropping a column stops
      // streaming readers. So does one with a comment, which would be lost.
      if (isVoid(column) && mayLeaveOut && field.path("metadata").isEmpty()) {
        leftOut.put(column.name(), i);
      } else {
        String comment = field.path("metadata").path(COMMENT).textValue();
        fields.add(
            field(
                column,
                field,
                TableProperties.comment(column.name(), comment, oldProperties, edit.properties())));
      }
    }
    return new DeltaSchema(struct, leftOut);
  }

  /** All columns, with those that are left out in their places. */
  static RowSchema read(JsonNode metadata) throws IOException {
    List<Column> columns = new ArrayList<>();
    for (JsonNode field : fieldsOf(metadata)) {
      columns.add(column(field));
    }
    RowSchema shown = RowSchema.of(List.copyOf(columns));
    JsonNode leftOut = Json.value(metadata.path("configuration").path(LEFT_OUT).asText());
    for (Map.Entry<String, JsonNode> each : leftOut.properties()) {
      if (shown.indexOf(each.getKey()) < 0) {
        columns.add(
            Math.min(each.getValue().asInt(), columns.size()),
            new Column(each.getKey(), ColumnType.VOID));
      }
    }
    return RowSchema.of(columns);
  }

  private static JsonNode fieldsOf(JsonNode metadata) throws IOException {
    return Json.value(metadata.path("schemaString").asText()).path("fields");
  }

  private static boolean isVoid(Column column) {
    return column.type().equals(ColumnType.VOID);
  }

  private static Column column(JsonNode field) throws IOException {
    String name = field.path("name").asText();
    JsonNode notes = field.path("metadata");
    ColumnType shown =
        notes.has(VOID_MARK) ? ColumnType.VOID : DeltaTypes.read(field.path("type"), name);
    // Another program may have changed the type since, and left the note.
    return new Column(
        name,
        ColumnType.parse(notes.path(FULL_TYPE).asText())
            .filter(full -> StoredType.of(full).equals(shown))
            .orElse(shown));
  }

  private static ObjectNode field(Column column, JsonNode earlier, @Nullable String comment) {
    ColumnType stored = StoredType.of(column.type());
    JsonNode earlierNotes = earlier.path("metadata");
    ObjectNode field = Json.NODES.objectNode().put("name", column.name());
    field.set("type", DeltaTypes.write(stored, earlier.path("type")));
    ObjectNode notes = field.put("nullable", true).putObject("metadata");
    earlierNotes.properties().forEach(note -> notes.set(note.getKey(), note.getValue()));
    if (comment != null) {
      notes.put(COMMENT, comment);
    } else {
      notes.remove(COMMENT);
    }
    if (isVoid(column)) {
      notes.put(VOID_MARK, true);
    } else {
      notes.remove(VOID_MARK);
    }
    if (stored.isNested() && !stored.equals(column.type())) {
      notes.put(FULL_TYPE, column.type().toString());
    } else {
      notes.remove(FULL_TYPE);
    }
    return field;
  }
}

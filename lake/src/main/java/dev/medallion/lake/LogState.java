package dev.medallion.lake;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.FormatVersion;
import dev.medallion.schemas.RowSchema;
import java.io.IOException;
import java.net.URLDecoder;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** What a table's actions add up to. It keeps each as it was written, for the next checkpoint. */
final class LogState {
  static final FormatVersion FORMAT = new FormatVersion("table", 1);
  static final String FORMAT_PROPERTY = "medallion.formatVersion";

  /** Set in the metadata of a column that has had no value yet. Delta shows it as a string. */
  static final String VOID_MARK = "medallion.void";

  private record Live(DataFile file, JsonNode add) {}

  private final Map<String, Live> files = new LinkedHashMap<>();
  private final Map<String, Long> offsets = new HashMap<>();
  private JsonNode protocol = Json.NODES.missingNode();
  private JsonNode metadata = Json.NODES.missingNode();
  private RowSchema schema = RowSchema.of();

  void apply(JsonNode action) throws IOException {
    if (action.has("add")) {
      JsonNode add = action.get("add");
      String stats = add.path("stats").asText("");
      DataFile file =
          new DataFile(
              key(add),
              add.path("size").asLong(),
              Json.value(stats).path("numRecords").asLong(),
              Instant.ofEpochMilli(add.path("modificationTime").asLong()),
              stats);
      files.put(file.key(), new Live(file, add));
    } else if (action.has("remove")) {
      files.remove(key(action.get("remove")));
    } else if (action.has("txn")) {
      JsonNode txn = action.get("txn");
      offsets.put(txn.path("appId").asText(), txn.path("version").asLong());
    } else if (action.has("metaData")) {
      metadata = action.get("metaData");
      FORMAT.check(metadata.path("configuration").path(FORMAT_PROPERTY).asInt());
      schema = schemaOf(Json.value(metadata.path("schemaString").asText()));
    } else if (action.has("protocol")) {
      protocol = action.get("protocol");
      if (protocol.path("minReaderVersion").asInt() > 1) {
        throw new IOException("another program has turned on Delta features that Medallion lacks");
      }
    }
  }

  TableSnapshot snapshot(long version, Instant committed) {
    Map<String, String> properties = new HashMap<>();
    metadata
        .path("configuration")
        .properties()
        .forEach(each -> properties.put(each.getKey(), each.getValue().asText()));
    List<DataFile> live = files.values().stream().map(Live::file).toList();
    return new TableSnapshot(version, committed, schema, live, properties, offsets);
  }

  JsonNode metadata() {
    return metadata;
  }

  JsonNode protocol() {
    return protocol;
  }

  /** A live file's path as its add action spells it. */
  String path(DataFile file) {
    return requireNonNull(files.get(file.key())).add().path("path").asText();
  }

  /** The fewest actions that give this state. */
  List<JsonNode> actions() {
    List<JsonNode> actions = new ArrayList<>();
    actions.add(action("protocol", protocol));
    actions.add(action("metaData", metadata));
    offsets.forEach(
        (id, version) ->
            actions.add(
                action("txn", Json.NODES.objectNode().put("appId", id).put("version", version))));
    files.values().forEach(live -> actions.add(action("add", live.add())));
    return actions;
  }

  static ObjectNode action(String kind, JsonNode body) {
    return Json.NODES.objectNode().set(kind, body);
  }

  /** The unescaped path of an add or remove action. */
  static String key(JsonNode fileAction) {
    return URLDecoder.decode(fileAction.path("path").asText().replace("+", "%2B"), UTF_8);
  }

  private static RowSchema schemaOf(JsonNode struct) throws IOException {
    List<Column> columns = new ArrayList<>();
    for (JsonNode field : struct.path("fields")) {
      String name = field.path("name").asText();
      String type = field.path("metadata").has(VOID_MARK) ? "void" : field.path("type").asText();
      Optional<ColumnType> known = ColumnType.parse(type.equals("integer") ? "int" : type);
      columns.add(
          new Column(
              name,
              known.orElseThrow(
                  () -> new IOException("column " + name + " has a type that Medallion lacks"))));
    }
    return RowSchema.of(columns);
  }
}

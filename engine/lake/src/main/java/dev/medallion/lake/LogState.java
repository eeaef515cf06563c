package dev.medallion.lake;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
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

/** What a table's actions add up to. It keeps each as it was written, for the next checkpoint. */
final class LogState {
  static final FormatVersion FORMAT = new FormatVersion("table", 3);
  static final String FORMAT_PROPERTY = "medallion.formatVersion";

  /** The tag of an {@code add} action that gives the format of its data file. */
  static final String FILE_FORMAT_TAG = "medallion.file";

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
              stats,
              Json.texts(add.path("partitionValues")));
      files.put(file.key(), new Live(file, add));
    } else if (action.has("remove")) {
      files.remove(key(action.get("remove")));
    } else if (action.has("txn")) {
      JsonNode txn = action.get("txn");
      offsets.put(txn.path("appId").asText(), txn.path("version").asLong());
    } else if (action.has("metaData")) {
      metadata = action.get("metaData");
      FORMAT.check(metadata.path("configuration").path(FORMAT_PROPERTY).asInt());
      schema = DeltaSchema.read(metadata);
    } else if (action.has("protocol")) {
      protocol = action.get("protocol");
      if (protocol.path("minReaderVersion").asInt() > 1) {
        throw new IOException("another program has turned on Delta features that Medallion lacks");
      }
    }
  }

  TableSnapshot snapshot(long version, Instant committed) {
    Map<String, String> properties = Json.texts(metadata.path("configuration"));
    properties.remove(DeltaSchema.LEFT_OUT);
    List<DataFile> live = files.values().stream().map(Live::file).toList();
    List<String> partitionColumns = new ArrayList<>();
    metadata.path("partitionColumns").forEach(name -> partitionColumns.add(name.asText()));
    return new TableSnapshot(
        version, committed, schema, live, properties, offsets, partitionColumns);
  }

  JsonNode metadata() {
    return metadata;
  }

  /** 0 for a table that does not exist. */
  int writerVersion() {
    return protocol.path("minWriterVersion").asInt();
  }

  /**
   * Of what Delta's writer versions 3 and 4 add, Medallion has the change data feed. It has neither
   * check constraints nor generated columns.
   */
  boolean isWritable() {
    return writerVersion() <= 2
        || (writerVersion() <= StandaloneCommit.FEED_WRITER_VERSION
            && !metadata.path("schemaString").asText().contains("\"delta.generationExpression\"")
            && metadata.path("configuration").properties().stream()
                .noneMatch(property -> property.getKey().startsWith("delta.constraints.")));
  }

  /** A live file's path as its add action spells it. */
  String path(DataFile file) {
    return requireNonNull(files.get(file.key())).add().path("path").asText();
  }

  /**
   * The files that Medallion 0.1.0 encoded: they have our kind of name, but no tag. Those of a
   * {@code sql} table, which DuckDB encodes, are told apart by having no null counts.
   */
  List<DataFile> outdatedFiles() {
    return files.values().stream()
        .filter(live -> !live.add().path("tags").has(FILE_FORMAT_TAG))
        .map(Live::file)
        .filter(file -> TableFolder.intendedVersion(file.key()).isPresent())
        .filter(file -> file.stats().contains("\"nullCount\""))
        .toList();
  }

  /** The fewest actions that give this state. They include no tombstones. */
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
}

package dev.medallion.lake.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.TableName;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;

/**
 * Where a pipeline has written its tables. The catalog's topic holds this, since it outlasts any
 * change of {@code lake}. What commands without Kafka need of it is also noted in the lake.
 *
 * @param homes each table's folder when the sink last started, also of those that are left behind
 * @param oldCopies by location, the tables that were once kept there
 */
public record TablePlaces(Map<TableName, String> homes, Map<String, TableName> oldCopies) {
  public static final TablePlaces NONE = new TablePlaces(Map.of(), Map.of());
  private static final String NOTE = "places";

  public TablePlaces {
    homes = Map.copyOf(homes);
    oldCopies = Collections.unmodifiableMap(new TreeMap<>(oldCopies));
  }

  /** The old copies, and the homes that a {@code location} chose. */
  public static TablePlaces noted(Pipeline pipeline, StatusFiles files) {
    return files.read(NOTE).map(json -> of(json, pipeline)).orElse(NONE);
  }

  /** Writes no file where every table has always been in its layer's folder. */
  public void note(Pipeline pipeline, StatusFiles files) {
    Map<TableName, String> located = new HashMap<>(homes);
    located
        .entrySet()
        .removeIf(
            home ->
                home.getValue()
                    .equals(pipeline.folder(home.getKey().layer()) + "/" + home.getKey().name()));
    TablePlaces unusual = new TablePlaces(located, oldCopies);
    if (!unusual.equals(noted(pipeline, files))) {
      files.write(NOTE, unusual.toJson(pipeline));
    }
  }

  public static TablePlaces of(JsonNode json, Pipeline pipeline) {
    Map<TableName, String> homes = new HashMap<>();
    for (Map.Entry<String, JsonNode> home : json.path("homes").properties()) {
      homes.put(name(home.getKey()), absolute(home.getValue().asText(), pipeline));
    }
    Map<String, TableName> copies = new HashMap<>();
    for (Map.Entry<String, JsonNode> copy : json.path("oldCopies").properties()) {
      copies.put(absolute(copy.getKey(), pipeline), name(copy.getValue().asText()));
    }
    return new TablePlaces(homes, copies);
  }

  /**
   * A folder below the pipeline file's is stored relative to it. So a project that is moved or
   * copied whole does not take the original's tables for its own.
   */
  public ObjectNode toJson(Pipeline pipeline) {
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    ObjectNode ofTables = json.putObject("homes");
    homes.forEach((table, home) -> ofTables.put(table.toString(), relative(home, pipeline)));
    ObjectNode copies = json.putObject("oldCopies");
    oldCopies.forEach((copy, table) -> copies.put(relative(copy, pipeline), table.toString()));
    return json;
  }

  private static TableName name(String table) {
    return TableName.parse(table).orElseThrow();
  }

  private static String relative(String location, Pipeline pipeline) {
    String base = base(pipeline);
    return location.startsWith(base) ? "./" + location.substring(base.length()) : location;
  }

  private static String absolute(String stored, Pipeline pipeline) {
    return stored.startsWith("./") ? base(pipeline) + stored.substring(2) : stored;
  }

  private static String base(Pipeline pipeline) {
    return pipeline.file().getParent() + pipeline.file().getFileSystem().getSeparator();
  }
}

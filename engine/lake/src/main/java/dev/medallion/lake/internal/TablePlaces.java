package dev.medallion.lake.internal;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.TableName;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;

/**
 * Where a pipeline has written its tables. The catalog's topic holds this, since it outlasts any
 * change of {@code lake}. What commands without Kafka need of it is also noted in the lake.
 *
 * @param brokerFolder the state folder, if the embedded broker holds the topics; else empty
 * @param homes each table's folder when the sink last started, also of those that are left behind
 * @param oldCopies by location, the tables that were once kept there
 */
public record TablePlaces(
    String brokerFolder, Map<TableName, String> homes, Map<String, TableName> oldCopies) {
  public static final TablePlaces NONE = new TablePlaces("", Map.of(), Map.of());
  private static final String NOTE = "places";
  private static final String INSIDE = "./";

  public TablePlaces {
    homes = Map.copyOf(homes);
    oldCopies = Collections.unmodifiableMap(new TreeMap<>(oldCopies));
  }

  public TablePlaces(
      Pipeline pipeline, Map<TableName, String> homes, Map<String, TableName> oldCopies) {
    this(pipeline.kafka().bootstrap() == null ? pipeline.state().toString() : "", homes, oldCopies);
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
    TablePlaces unusual =
        located.isEmpty() && oldCopies.isEmpty()
            ? NONE
            : new TablePlaces(brokerFolder, located, oldCopies);
    if (!unusual.equals(noted(pipeline, files))) {
      files.write(NOTE, unusual.toJson(pipeline));
    }
  }

  /**
   * In a copy of a project, the places outside its folder are left out. They are the original's,
   * which goes on writing there from topics of its own.
   */
  public static TablePlaces of(JsonNode json, Pipeline pipeline) {
    String brokerFolder = json.path("brokerFolder").asText();
    boolean isCopy =
        !brokerFolder.isEmpty() && isAnotherFolder(Path.of(brokerFolder), pipeline.state());
    Map<TableName, String> homes = new HashMap<>();
    for (Map.Entry<String, JsonNode> home : json.path("homes").properties()) {
      String folder = home.getValue().asText();
      if (!isCopy || folder.startsWith(INSIDE)) {
        homes.put(name(home.getKey()), absolute(folder, pipeline));
      }
    }
    Map<String, TableName> copies = new HashMap<>();
    for (Map.Entry<String, JsonNode> copy : json.path("oldCopies").properties()) {
      if (!isCopy || copy.getKey().startsWith(INSIDE)) {
        copies.put(absolute(copy.getKey(), pipeline), name(copy.getValue().asText()));
      }
    }
    return new TablePlaces(brokerFolder, homes, copies);
  }

  /** A folder below the pipeline file's is stored relative to it, since the two move together. */
  public ObjectNode toJson(Pipeline pipeline) {
    ObjectNode json = JsonNodeFactory.instance.objectNode().put("brokerFolder", brokerFolder);
    ObjectNode ofTables = json.putObject("homes");
    homes.forEach((table, home) -> ofTables.put(table.toString(), relative(home, pipeline)));
    ObjectNode copies = json.putObject("oldCopies");
    oldCopies.forEach((copy, table) -> copies.put(relative(copy, pipeline), table.toString()));
    return json;
  }

  private static boolean isAnotherFolder(Path recorded, Path state) {
    try {
      return Files.isDirectory(recorded) && !Files.isSameFile(recorded, state);
    } catch (IOException stateIsMissing) {
      return true;
    }
  }

  private static TableName name(String table) {
    return TableName.parse(table).orElseThrow();
  }

  private static String relative(String location, Pipeline pipeline) {
    String base = base(pipeline);
    return location.startsWith(base) ? INSIDE + location.substring(base.length()) : location;
  }

  private static String absolute(String stored, Pipeline pipeline) {
    return stored.startsWith(INSIDE) ? base(pipeline) + stored.substring(INSIDE.length()) : stored;
  }

  private static String base(Pipeline pipeline) {
    return pipeline.file().getParent() + pipeline.file().getFileSystem().getSeparator();
  }
}

package dev.medallion.lake;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.util.List;

/**
 * What the file {@code _last_checkpoint} says.
 *
 * @param version 0 when there is no such file
 * @param hasTombstones whether that checkpoint is known to have them all. Those of Medallion 0.1.0
 *     have none, and one that another program has built on them has only the later ones.
 */
record LastCheckpoint(long version, boolean hasTombstones) {
  private static final String TOMBSTONES_TAG = "medallion.tombstones";

  static LastCheckpoint read(TableFolder folder) throws IOException {
    List<JsonNode> values = Json.values(folder.read(folder.lastCheckpoint()).orElse(new byte[0]));
    JsonNode last = values.isEmpty() ? Json.NODES.missingNode() : values.get(0);
    return new LastCheckpoint(last.path("version").asLong(), last.path("tags").has(TOMBSTONES_TAG));
  }

  /** The file's text for a checkpoint that has all its tombstones. */
  static String text(long version, int actions) {
    ObjectNode last = Json.NODES.objectNode().put("version", version).put("size", actions);
    last.putObject("tags").put(TOMBSTONES_TAG, "true");
    return last + "\n";
  }
}

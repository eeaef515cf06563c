package dev.medallion.lake;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * What history and clean-up need of one log entry: its commit, and the size of each file it removed
 * and of each of its change files.
 */
record LogEntry(Commit commit, Map<String, Long> removed, Map<String, Long> changes) {
  static Optional<LogEntry> read(TableFolder folder, long version) throws IOException {
    Optional<byte[]> text = folder.read(folder.entry(version));
    if (text.isEmpty()) {
      return Optional.empty();
    }
    JsonNode info = Json.NODES.missingNode();
    Map<String, Long> removed = new HashMap<>();
    Map<String, Long> changes = new HashMap<>();
    for (JsonNode action : Json.values(text.get())) {
      if (action.has("commitInfo")) {
        info = action.get("commitInfo");
      } else if (action.has("remove")) {
        removed.put(LogState.key(action.get("remove")), action.get("remove").path("size").asLong());
      } else if (action.has("cdc")) {
        changes.put(LogState.key(action.get("cdc")), action.get("cdc").path("size").asLong());
      }
    }
    JsonNode metrics = info.path("operationMetrics");
    Commit commit =
        new Commit(
            version,
            Instant.ofEpochMilli(info.path("timestamp").asLong()),
            info.path("operation").asText(),
            metrics.path(StandaloneCommit.ROWS_ADDED).asLong(),
            metrics.path(StandaloneCommit.ROWS_REMOVED).asLong());
    return Optional.of(new LogEntry(commit, removed, changes));
  }

  /** The size of the files that only history needs. */
  long historyBytes() {
    return Stream.concat(removed.values().stream(), changes.values().stream())
        .mapToLong(Long::longValue)
        .sum();
  }
}

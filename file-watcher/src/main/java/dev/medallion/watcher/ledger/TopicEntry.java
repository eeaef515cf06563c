package dev.medallion.watcher.ledger;

import java.util.Map;

/** How far a source topic has been loaded: the next offset of each partition. */
public record TopicEntry(String topicId, Map<Integer, Long> offsets) {
  public TopicEntry {
    offsets = Map.copyOf(offsets);
  }
}

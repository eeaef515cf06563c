package dev.medallion.runtime.progress;

import java.util.Map;
import org.apache.kafka.common.TopicPartition;

/**
 * A consistent cut through a table's topic: the records before these offsets are the table as of
 * these scans, with no part of a later one.
 */
public record Cut(WholeScans scans, Map<TopicPartition, Long> offsets) {
  public Cut {
    offsets = Map.copyOf(offsets);
  }
}

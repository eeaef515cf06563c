package dev.medallion.testing;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.TopicPartition;

/** Topics in memory. */
final class Logs {
  private final Map<TopicPartition, List<byte[]>> partitions = new HashMap<>();

  List<byte[]> of(TopicPartition partition) {
    return partitions.computeIfAbsent(partition, unused -> new ArrayList<>());
  }
}

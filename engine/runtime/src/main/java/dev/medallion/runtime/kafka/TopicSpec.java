package dev.medallion.runtime.kafka;

import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A topic to create. */
public record TopicSpec(String name, int partitions, Map<String, String> settings) {
  /** A log of rows, kept for ever unless there is a retention. */
  public static TopicSpec log(String name, int partitions, @Nullable Duration retention) {
    return new TopicSpec(
        name,
        partitions,
        Map.of(
            "cleanup.policy",
            "delete",
            "retention.ms",
            retention == null ? "-1" : Long.toString(retention.toMillis()),
            "retention.bytes",
            "-1",
            "segment.bytes",
            Integer.toString(256 << 20),
            "max.message.bytes",
            Integer.toString(Cluster.LARGEST_RECORD)));
  }

  /** A topic that keeps the last value of each key. */
  public static TopicSpec compacted(String name, int partitions) {
    return new TopicSpec(
        name,
        partitions,
        Map.of(
            "cleanup.policy", "compact",
            "segment.bytes", Integer.toString(64 << 20),
            "max.message.bytes", Integer.toString(Cluster.LARGEST_RECORD)));
  }
}

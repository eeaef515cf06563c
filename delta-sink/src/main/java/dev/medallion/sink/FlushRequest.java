package dev.medallion.sink;

import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.apache.kafka.common.TopicPartition;

/**
 * A request that a table hold every record before these offsets.
 *
 * @param done true when the table has sent records to quarantine since the last flush
 */
record FlushRequest(Map<TopicPartition, Long> ends, long asked, CompletableFuture<Boolean> done) {
  boolean isReachedBy(Map<TopicPartition, Long> positions) {
    return positions.entrySet().stream()
        .allMatch(at -> at.getValue() >= ends.getOrDefault(at.getKey(), 0L));
  }
}

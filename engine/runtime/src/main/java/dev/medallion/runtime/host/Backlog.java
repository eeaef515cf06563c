package dev.medallion.runtime.host;

import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.catalog.Topics;
import dev.medallion.runtime.kafka.Cluster;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * The records that a table's inputs held at one moment, and whether the table has committed them
 * all. It goes by offsets alone, so the table may run in any process. For one thread.
 */
public final class Backlog implements AutoCloseable {
  /** After this many checks with no new commit, it reads on to see whether any row is left. */
  private static final int CHECKS_BEFORE_PROBING = 20;

  private final Cluster cluster;
  private final String group;
  private final Map<TopicPartition, Long> targets;
  private final Map<TopicPartition, Long> nextRow = new HashMap<>();
  private Map<TopicPartition, Long> lastCommitted = Map.of();
  private int stagesPassed;
  private int unchanged;
  private @Nullable KafkaConsumer<byte[], byte[]> probe;

  /** Take it once the table's inputs hold all that is to be waited for. */
  public Backlog(Deployment deployment, TableName table) {
    this(deployment, table, deployment.topics().inputs(deployment.pipeline().table(table)));
  }

  /** With no inputs, it is what the table's stages have sent each other. */
  Backlog(Deployment deployment, TableName table, List<TopicPartition> inputs) {
    Topics topics = deployment.topics();
    cluster = deployment.cluster();
    group = topics.of(table);
    targets = new HashMap<>(cluster.ends(inputs));
  }

  public boolean isCommitted() {
    Map<TopicPartition, Long> committed = cluster.committed(group);
    unchanged = committed.equals(lastCommitted) ? unchanged + 1 : 0;
    lastCommitted = committed;
    targets
        .entrySet()
        .removeIf(
            target ->
                isPast(
                    target.getKey(),
                    committed.getOrDefault(target.getKey(), 0L),
                    target.getValue()));
    if (!targets.isEmpty()) {
      return false;
    }
    // The table's own process gives its group an offset in each of these before it reads a row.
    List<TopicPartition> messages =
        committed.keySet().stream()
            .filter(input -> input.topic().startsWith(group + "-to-"))
            .toList();
    if (stagesPassed >= messages.stream().map(TopicPartition::topic).distinct().count()) {
      return true;
    }
    // Each round carries the backlog through at least one more stage.
    stagesPassed++;
    targets.putAll(cluster.ends(messages));
    return isCommitted();
  }

  /** A number that grows with every commit. */
  public long progress() {
    return lastCommitted.values().stream().mapToLong(Long::longValue).sum();
  }

  @Override
  public void close() {
    if (probe != null) {
      probe.close();
    }
  }

  /**
   * Transaction markers and aborted records take offsets too, and a group may stop short of them.
   */
  private boolean isPast(TopicPartition partition, long committed, long target) {
    if (committed >= target) {
      return true;
    }
    if (committed <= nextRow.getOrDefault(partition, -1L) || unchanged < CHECKS_BEFORE_PROBING) {
      return false;
    }
    if (probe == null) {
      probe =
          cluster.consumer(
              Map.of(
                  ConsumerConfig.MAX_POLL_RECORDS_CONFIG, 1,
                  ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, 1));
    }
    try {
      if (!probe.assignment().contains(partition) || probe.position(partition) < committed) {
        probe.assign(List.of(partition));
        probe.seek(partition, committed);
      }
      for (ConsumerRecord<byte[], byte[]> row : probe.poll(Duration.ofMillis(20))) {
        nextRow.put(partition, row.offset());
        return row.offset() >= target;
      }
      return probe.position(partition) >= target;
    } catch (OffsetOutOfRangeException goneOrPurged) {
      probe.unsubscribe();
      return false;
    }
  }
}

package dev.medallion.watcher.topic;

import static java.util.Objects.requireNonNull;

import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.catalog.Topics;
import dev.medallion.runtime.kafka.Cluster;
import dev.medallion.runtime.kafka.KafkaFailure;
import dev.medallion.runtime.kafka.Waiting;
import dev.medallion.watcher.ledger.SourceStop;
import dev.medallion.watcher.ledger.TopicEntry;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.jspecify.annotations.Nullable;

/** Reads all partitions of a topic from where the ledger left off, and never skips a record. */
final class TopicCursor implements AutoCloseable {
  private final Cluster cluster;
  private final TableName table;
  private final String topic;
  private final KafkaConsumer<byte[], byte[]> consumer;
  private final Map<Integer, Long> offsets = new HashMap<>();
  private String topicId = "";

  TopicCursor(Cluster cluster, TableName table, String topic, @Nullable TopicEntry stored) {
    this.cluster = cluster;
    this.table = table;
    this.topic = topic;
    this.consumer = cluster.follower(Map.of(ConsumerConfig.MAX_POLL_RECORDS_CONFIG, 10_000));
    if (stored != null) {
      topicId = stored.topicId();
      offsets.putAll(stored.offsets());
    }
  }

  /**
   * Checks that the topic is still the same one, and takes on its new partitions.
   *
   * @return false while it does not exist
   */
  boolean refresh() {
    Optional<TopicDescription> found = describeSameTopic();
    topicId = idOf(found);
    int count = found.map(description -> description.partitions().size()).orElse(0);
    if (count > consumer.assignment().size()) {
      List<TopicPartition> partitions = Topics.partitions(topic, count);
      Map<TopicPartition, Long> starts = cluster.starts(partitions);
      Map<TopicPartition, Long> ends = cluster.ends(partitions);
      consumer.assign(partitions);
      for (TopicPartition each : partitions) {
        long start = requireNonNull(starts.get(each));
        long next = offsets.computeIfAbsent(each.partition(), unused -> start);
        if (next < start || next > requireNonNull(ends.get(each))) {
          throw lost(each, next);
        }
        consumer.seek(each, next);
      }
    }
    return found.isPresent();
  }

  /**
   * Describes the topic, and stops the source if it has been re-created. One broker's metadata may
   * be stale, so a different topic id is checked again before it is believed.
   */
  private Optional<TopicDescription> describeSameTopic() {
    AtomicReference<Optional<TopicDescription>> found = new AtomicReference<>();
    Waiting.until(
        "the brokers to agree on the id of topic " + topic,
        Cluster.PATIENCE,
        () -> {
          Optional<TopicDescription> answer = describe();
          found.set(answer);
          boolean same = topicId.isEmpty() || topicId.equals(idOf(answer));
          if (!same && !topicId.equals(cluster.topicIds(Map.of(topic, topicId)).get(topic))) {
            throw stop("has been deleted or re-created");
          }
          return same;
        });
    return requireNonNull(found.get());
  }

  private static String idOf(Optional<TopicDescription> found) {
    return found.map(description -> description.topicId().toString()).orElse("");
  }

  /** Where the committed records of each partition end. */
  Map<Integer, Long> ends() {
    Map<TopicPartition, OffsetSpec> request = new HashMap<>();
    consumer.assignment().forEach(partition -> request.put(partition, OffsetSpec.latest()));
    ListOffsetsOptions options = new ListOffsetsOptions(IsolationLevel.READ_COMMITTED);
    Map<Integer, Long> ends = new HashMap<>();
    cluster
        .await(
            "list the offsets of " + topic,
            List.of(topic),
            () -> cluster.admin().listOffsets(request, options).all())
        .forEach((partition, end) -> ends.put(partition.partition(), end.offset()));
    return ends;
  }

  boolean hasReached(Map<Integer, Long> ends) {
    return ends.entrySet().stream()
        .allMatch(end -> offsets.getOrDefault(end.getKey(), 0L) >= end.getValue());
  }

  List<ConsumerRecord<byte[], byte[]>> poll(Duration longest) {
    List<ConsumerRecord<byte[], byte[]>> records = new ArrayList<>();
    try {
      consumer.poll(longest).forEach(records::add);
      consumer.assignment().forEach(each -> offsets.put(each.partition(), consumer.position(each)));
    } catch (OffsetOutOfRangeException e) {
      refresh();
      Map.Entry<TopicPartition, Long> gone =
          e.offsetOutOfRangePartitions().entrySet().iterator().next();
      throw lost(gone.getKey(), gone.getValue());
    } catch (KafkaException e) {
      throw cluster.failure("read topic " + topic, e);
    }
    return records;
  }

  /** Just after the records that {@link #poll} has returned. */
  TopicEntry position() {
    return new TopicEntry(topicId, offsets);
  }

  @Override
  public void close() {
    boolean interrupted = Thread.interrupted();
    consumer.close(CloseOptions.timeout(Duration.ZERO));
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  private Optional<TopicDescription> describe() {
    try {
      return Optional.ofNullable(
          cluster
              .await(
                  "describe topic " + topic,
                  cluster.admin().describeTopics(List.of(topic)).allTopicNames())
              .get(topic));
    } catch (KafkaFailure e) {
      if (e.getCause() instanceof UnknownTopicOrPartitionException) {
        return Optional.empty();
      }
      throw e;
    }
  }

  private SourceStop lost(TopicPartition partition, long offset) {
    return stop("no longer has offset %d of partition %d".formatted(offset, partition.partition()));
  }

  private SourceStop stop(String happened) {
    return new SourceStop(
        ("Topic %s, which %s loads, %s, so going on could lose or double rows. Point the table at"
                + " a topic with another name, or run \"medallion reset --yes\" to load this one"
                + " afresh.")
            .formatted(topic, table, happened));
  }
}

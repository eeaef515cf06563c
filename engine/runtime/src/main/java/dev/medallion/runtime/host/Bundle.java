package dev.medallion.runtime.host;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.ToLongFunction;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.record.TimestampType;
import org.jspecify.annotations.Nullable;

/**
 * Neighbouring records of one poll, which pass through Kafka Streams as the header of one. Its
 * queues and metrics cost about as much for each record as a step's own work does. A bundle exists
 * only between the consumer and the processor, never on a topic.
 *
 * @param records none when the poll passed only transaction markers or aborted records
 * @param end the offset to read next, which is past any markers that follow the records
 */
record Bundle(List<ConsumerRecord<byte[], byte[]>> records, long end) implements Header {
  private static final String KEY = "medallion.bundle";

  static ConsumerRecords<byte[], byte[]> pack(ConsumerRecords<byte[], byte[]> polled) {
    if (polled.nextOffsets().isEmpty()) {
      return polled;
    }
    Map<TopicPartition, List<ConsumerRecord<byte[], byte[]>>> packed = new HashMap<>();
    polled
        .nextOffsets()
        .forEach(
            (partition, next) ->
                packed.put(partition, carriers(partition, polled.records(partition), next)));
    return new ConsumerRecords<>(packed, polled.nextOffsets());
  }

  /**
   * A poll that found nothing, as one that passed only markers. Streams then calls the tasks that
   * read these partitions, and commits them, which it does for no task that has had no record.
   */
  static ConsumerRecords<byte[], byte[]> emptyPoll(
      Set<TopicPartition> partitions, ToLongFunction<TopicPartition> position) {
    Map<TopicPartition, OffsetAndMetadata> next = new HashMap<>();
    partitions.forEach(each -> next.put(each, new OffsetAndMetadata(position.applyAsLong(each))));
    return new ConsumerRecords<>(Map.of(), next);
  }

  /** Null for a record that came from some other consumer, such as a test driver's. */
  static @Nullable Bundle in(Headers headers) {
    return headers.lastHeader(KEY) instanceof Bundle bundle ? bundle : null;
  }

  /** The size of its records' values. */
  long bytes() {
    long bytes = 0;
    for (ConsumerRecord<byte[], byte[]> record : records) {
      bytes += Math.max(0, record.serializedValueSize());
    }
    return bytes;
  }

  @Override
  public String key() {
    return KEY;
  }

  @Override
  public byte[] value() {
    return new byte[0];
  }

  /** A new timestamp starts a new bundle, since Streams merges a task's inputs by time. */
  private static List<ConsumerRecord<byte[], byte[]>> carriers(
      TopicPartition partition,
      List<ConsumerRecord<byte[], byte[]>> records,
      OffsetAndMetadata next) {
    if (records.isEmpty()) {
      Bundle empty = new Bundle(records, next.offset());
      return List.of(empty.carrier(partition, next.offset(), 0, next.leaderEpoch()));
    }
    List<ConsumerRecord<byte[], byte[]>> carriers = new ArrayList<>();
    int from = 0;
    for (int to = 1; to <= records.size(); to++) {
      ConsumerRecord<byte[], byte[]> first = records.get(from);
      boolean last = to == records.size();
      if (last || records.get(to).timestamp() != first.timestamp()) {
        long end = last ? next.offset() : records.get(to).offset();
        carriers.add(
            new Bundle(records.subList(from, to), end)
                .carrier(partition, first.offset(), first.timestamp(), first.leaderEpoch()));
        from = to;
      }
    }
    return carriers;
  }

  /** It has the first offset, because Streams commits up to the next record that it holds. */
  private ConsumerRecord<byte[], byte[]> carrier(
      TopicPartition partition, long firstOffset, long timestamp, Optional<Integer> leaderEpoch) {
    return new ConsumerRecord<>(
        partition.topic(),
        partition.partition(),
        firstOffset,
        Math.max(0, timestamp),
        TimestampType.CREATE_TIME,
        0,
        0,
        null,
        null,
        new RecordHeaders(List.<Header>of(this)),
        leaderEpoch);
  }
}

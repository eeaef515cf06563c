package dev.medallion.runtime.host;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.jspecify.annotations.Nullable;

/**
 * Neighbouring records of one poll, which pass through Kafka Streams as the header of one. Its
 * queues and metrics cost about as much for each record as a step's own work does. A bundle exists
 * only between the consumer and the processor, never on a topic.
 */
record Bundle(List<ConsumerRecord<byte[], byte[]>> records) implements Header {
  private static final String KEY = "medallion.bundle";

  /** A new timestamp starts a new bundle, since Streams merges a task's inputs by time. */
  static ConsumerRecords<byte[], byte[]> pack(ConsumerRecords<byte[], byte[]> polled) {
    if (polled.isEmpty()) {
      return polled;
    }
    Map<TopicPartition, List<ConsumerRecord<byte[], byte[]>>> packed = new HashMap<>();
    for (TopicPartition partition : polled.partitions()) {
      List<ConsumerRecord<byte[], byte[]>> records = polled.records(partition);
      List<ConsumerRecord<byte[], byte[]>> carriers = new ArrayList<>();
      int from = 0;
      for (int to = 1; to <= records.size(); to++) {
        if (to == records.size() || records.get(to).timestamp() != records.get(from).timestamp()) {
          carriers.add(new Bundle(records.subList(from, to)).carrier());
          from = to;
        }
      }
      packed.put(partition, carriers);
    }
    return new ConsumerRecords<>(packed, polled.nextOffsets());
  }

  /** Null for a record that came from some other consumer, such as a test driver's. */
  static @Nullable Bundle in(Headers headers) {
    return headers.lastHeader(KEY) instanceof Bundle bundle ? bundle : null;
  }

  @Override
  public String key() {
    return KEY;
  }

  @Override
  public byte[] value() {
    return new byte[0];
  }

  /** It has the first offset, because Streams commits up to the next record that it holds. */
  private ConsumerRecord<byte[], byte[]> carrier() {
    ConsumerRecord<byte[], byte[]> first = records.get(0);
    return new ConsumerRecord<>(
        first.topic(),
        first.partition(),
        first.offset(),
        Math.max(0, first.timestamp()),
        first.timestampType(),
        0,
        0,
        null,
        null,
        new RecordHeaders(List.<Header>of(this)),
        first.leaderEpoch());
  }
}

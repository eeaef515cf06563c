package dev.medallion.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.medallion.runtime.kafka.Cluster;
import dev.medallion.runtime.kafka.TopicSpec;
import dev.medallion.runtime.kafka.internal.BulkProducer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerInterceptor;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.KafkaException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** It rests on how Kafka's producer keeps its batches, so a real one sends to a real broker. */
class BulkProducerTest {
  private static final int ROWS = 5000;

  /** So long that only a full batch or a flush sends anything. */
  private static final int LINGER = 60_000;

  private final Cluster cluster = TestCluster.shared().cluster();
  private final long now = System.currentTimeMillis();

  /** In the last case the broker refuses each batch as too large, and the producer splits it. */
  @ParameterizedTest
  @CsvSource({
    "one-batch, 1000000, 2000000, lz4, full",
    "many-batches, 2000, 2000000, zstd, full",
    "incremental, 20000, 2000000, none, incremental",
    "split, 50000, 4000, none, full"
  })
  void everyRecordArrivesOnceInOrderAtTheOffsetOfItsFuture(
      String name, int batchBytes, String topicLimit, String compression, String allocation)
      throws InterruptedException, ExecutionException {
    String topic = "bulk-" + name;
    cluster.create(List.of(new TopicSpec(topic, 1, Map.of("max.message.bytes", topicLimit))));
    List<Future<RecordMetadata>> sent = new ArrayList<>();
    Map<String, Object> settings =
        Map.of(
            "batch.size", batchBytes,
            "compression.type", compression,
            "buffer.memory.allocation.strategy", allocation);

    try (BulkProducer producer = begin(topic, settings)) {
      IntStream.range(0, ROWS).forEach(row -> sent.add(producer.send(record(topic, 0, row))));
      producer.commitTransaction();
    }

    List<ConsumerRecord<byte[], byte[]>> stored = TestCluster.shared().records(topic);
    assertThat(stored).hasSize(ROWS);
    for (int row = 0; row < ROWS; row++) {
      assertThat(stored.get(row).key()).asString(UTF_8).isEqualTo("key " + row);
      assertThat(stored.get(row).value()).asString(UTF_8).isEqualTo("row " + row);
      assertThat(stored.get(row).timestamp()).isEqualTo(now + row);
      assertThat(sent.get(row).get().offset()).isEqualTo(stored.get(row).offset());
    }
  }

  @Test
  void onlyTheFirstRecordOfABatchAndTheLastOfAPartitionAreCalledBack() {
    String topic = create("bulk-callbacks", 2);
    Queue<String> called = new ConcurrentLinkedQueue<>();

    try (BulkProducer producer = begin(topic, Map.of())) {
      for (int row = 0; row < 100; row++) {
        var unused =
            producer.send(
                record(topic, row % 2, row),
                (at, failure) -> called.add(at.partition() + "@" + at.offset()));
      }
      producer.flush();
      assertThat(called).containsExactlyInAnyOrder("0@0", "1@0", "0@49", "1@49");
      assertThat(called).containsSubsequence("0@0", "0@49").containsSubsequence("1@0", "1@49");
      producer.commitTransaction();
    }

    assertThat(called).hasSize(4);
  }

  @Test
  void sendersThatShareAPartitionEachLearnTheirOwnLastOffset() {
    String topic = create("bulk-senders", 1);
    AtomicReference<String> sending = new AtomicReference<>("");
    Map<String, Long> lastOffsets = new ConcurrentHashMap<>();
    BulkProducer shared =
        new BulkProducer(settings(topic, Map.of())) {
          @Override
          protected Object sender() {
            return sending.get();
          }
        };

    try (BulkProducer producer = begin(shared)) {
      for (String sender : List.of("a", "a", "b", "a", "b", "c", "b")) {
        sending.set(sender);
        var unused =
            producer.send(
                record(topic, 0, 0), (at, failure) -> lastOffsets.put(sender, at.offset()));
      }
      producer.commitTransaction();
    }

    assertThat(lastOffsets).isEqualTo(Map.of("a", 3L, "b", 6L, "c", 5L));
  }

  @Test
  void abortedRecordsAreGoneAndTheNextTransactionKeepsItsOwn() {
    String topic = create("bulk-abort", 1);

    try (BulkProducer producer = begin(topic, Map.of())) {
      send(producer, topic, 0, 10);
      producer.commitTransaction();
      producer.beginTransaction();
      send(producer, topic, 10, 20);
      producer.flush();
      send(producer, topic, 20, 30);
      producer.abortTransaction();
      producer.beginTransaction();
      send(producer, topic, 30, 40);
      producer.commitTransaction();
    }

    assertThat(TestCluster.shared().records(topic))
        .extracting(record -> new String(record.value(), UTF_8))
        .isEqualTo(
            IntStream.concat(IntStream.range(0, 10), IntStream.range(30, 40))
                .mapToObj(row -> "row " + row)
                .toList());
  }

  @Test
  void recordThatTheBrokerRefusesInTheMiddleOfABatchFailsTheCommit() {
    String topic = "bulk-refused";
    cluster.create(List.of(TopicSpec.compacted(topic, 1)));
    Queue<Exception> failures = new ConcurrentLinkedQueue<>();

    try (BulkProducer producer = begin(topic, Map.of())) {
      send(producer, topic, 0, 5);
      // A compacted topic takes no record without a key.
      var unused = producer.send(new ProducerRecord<>(topic, 0, now, null, new byte[1]));
      unused = producer.send(record(topic, 0, 6), (at, failure) -> failures.add(failure));
      producer.flush();

      assertThat(failures).hasSize(1);
      assertThatThrownBy(producer::commitTransaction).isInstanceOf(KafkaException.class);
      producer.abortTransaction();
    }

    assertThat(TestCluster.shared().records(topic)).isEmpty();
  }

  @Test
  void usersInterceptorSeesEveryRecord() {
    String topic = create("bulk-intercepted", 1);

    try (BulkProducer producer =
        begin(topic, Map.of("interceptor.classes", Counter.class.getName()))) {
      send(producer, topic, 0, 100);
      producer.commitTransaction();
    }

    assertThat(Counter.SEEN).hasValue(100);
  }

  private String create(String topic, int partitions) {
    cluster.create(List.of(TopicSpec.log(topic, partitions, null)));
    return topic;
  }

  private BulkProducer begin(String id, Map<String, Object> overrides) {
    return begin(new BulkProducer(settings(id, overrides)));
  }

  private Map<String, Object> settings(String id, Map<String, Object> overrides) {
    Map<String, Object> settings = cluster.producerSettings();
    settings.put("transactional.id", id);
    settings.put("linger.ms", LINGER);
    settings.putAll(overrides);
    return settings;
  }

  private static BulkProducer begin(BulkProducer producer) {
    producer.initTransactions();
    producer.beginTransaction();
    return producer;
  }

  private void send(BulkProducer producer, String topic, int from, int to) {
    for (int row = from; row < to; row++) {
      var unused = producer.send(record(topic, 0, row));
    }
  }

  private ProducerRecord<byte[], byte[]> record(String topic, int partition, int row) {
    return new ProducerRecord<>(
        topic,
        partition,
        now + row,
        ("key " + row).getBytes(UTF_8),
        ("row " + row).getBytes(UTF_8));
  }

  /** Kafka makes it from its name. */
  public static final class Counter implements ProducerInterceptor<byte[], byte[]> {
    static final AtomicInteger SEEN = new AtomicInteger();

    @Override
    public ProducerRecord<byte[], byte[]> onSend(ProducerRecord<byte[], byte[]> record) {
      SEEN.incrementAndGet();
      return record;
    }

    @Override
    public void close() {}

    @Override
    public void configure(Map<String, ?> settings) {}
  }
}

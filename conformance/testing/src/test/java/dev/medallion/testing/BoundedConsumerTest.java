package dev.medallion.testing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.runtime.kafka.Cluster;
import dev.medallion.runtime.kafka.TopicSpec;
import dev.medallion.runtime.kafka.Waiting;
import dev.medallion.runtime.kafka.internal.BoundedConsumer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The bound rests on how Kafka's consumer treats a deserializer's refusal, so a real one reads. */
class BoundedConsumerTest {
  private final Cluster cluster = TestCluster.shared().cluster();

  @ParameterizedTest
  @CsvSource({
    "values, 200, , 100000",
    "keys, 200, 100000, ",
    "both, 100, 100000, 100000",
    "each-past-the-bound, 3, 5000000, 5000000"
  })
  void pollsAreBoundedByUnpackedBytesAndLoseNoRecord(
      String name, int count, Integer keyBytes, Integer valueBytes) {
    TopicPartition partition = new TopicPartition("bounded-" + name, 0);
    byte[] key = keyBytes == null ? null : new byte[keyBytes];
    byte[] value = valueBytes == null ? null : new byte[valueBytes];
    long recordBytes = (key == null ? 0L : key.length) + (value == null ? 0 : value.length);
    cluster.create(List.of(TopicSpec.log(partition.topic(), 1, null)));
    try (KafkaProducer<byte[], byte[]> producer = cluster.producer(Map.of())) {
      for (int i = 0; i < count; i++) {
        var unused = producer.send(new ProducerRecord<>(partition.topic(), key, value));
      }
    }

    List<Long> offsets = new ArrayList<>();
    try (KafkaConsumer<byte[], byte[]> consumer = cluster.consumer(Map.of())) {
      consumer.assign(List.of(partition));
      consumer.seek(partition, 0);
      Waiting.until(
          "all records",
          Duration.ofSeconds(60),
          () -> {
            ConsumerRecords<byte[], byte[]> polled = consumer.poll(Duration.ofMillis(100));
            assertThat(polled.count() * recordBytes)
                .isLessThan(BoundedConsumer.POLL_BYTES + recordBytes);
            polled.forEach(record -> offsets.add(record.offset()));
            return offsets.size() >= count;
          });
    }

    assertThat(offsets).isEqualTo(LongStream.range(0, count).boxed().toList());
  }
}

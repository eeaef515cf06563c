package dev.medallion.runtime.kafka;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;

/**
 * Sends a few records outside any transaction. A new producer takes several requests to start, so
 * one is kept for the next call. No two calls use it at once, and one that fails closes it, so that
 * its records do not arrive later and no other call fails with it. Safe for many threads.
 */
final class RecordSender {
  private final Cluster cluster;
  private final AtomicReference<@Nullable KafkaProducer<byte[], byte[]>> spare =
      new AtomicReference<>();

  RecordSender(Cluster cluster) {
    this.cluster = cluster;
  }

  List<RecordMetadata> send(String attempt, List<ProducerRecord<byte[], byte[]>> records) {
    if (records.isEmpty()) {
      return List.of();
    }
    KafkaProducer<byte[], byte[]> producer = spare.getAndSet(null);
    try {
      if (producer == null) {
        producer = cluster.producer(Map.of(ProducerConfig.LINGER_MS_CONFIG, 0));
      }
      List<Future<RecordMetadata>> sent = records.stream().map(producer::send).toList();
      List<RecordMetadata> stored =
          sent.stream().map(each -> cluster.await(attempt, each)).toList();
      producer = spare.getAndSet(producer);
      return stored;
    } catch (KafkaException e) {
      throw cluster.failure(attempt, e);
    } finally {
      close(producer);
    }
  }

  /** The next call starts a new producer. */
  void closeProducer() {
    close(spare.getAndSet(null));
  }

  private static void close(@Nullable KafkaProducer<byte[], byte[]> producer) {
    if (producer != null) {
      producer.close(Duration.ZERO);
    }
  }
}

package dev.medallion.watcher.ledger;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.kafka.Cluster;
import dev.medallion.runtime.kafka.Waiting;
import dev.medallion.schemas.Column;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.ProducerFencedException;
import org.jspecify.annotations.Nullable;

/**
 * Stands in for Kafka's fencing while a source has no producer: whoever has taken the source
 * meanwhile has written to its part of the ledger. Open transactions count too, and so hold nothing
 * up. For one thread.
 */
final class LedgerTail implements AutoCloseable {
  private final Cluster cluster;
  private final TopicPartition ledger;
  private final String source;
  private long next;
  private @Nullable KafkaConsumer<byte[], byte[]> consumer;

  /** {@code from} is the offset after all the source's entries that are known. */
  LedgerTail(Deployment deployment, TableName table, long from) {
    this.cluster = deployment.cluster();
    this.ledger = new TopicPartition(deployment.topics().ledger(), 0);
    this.source = Column.fold(deployment.topics().storedName(table).name());
    this.next = from;
  }

  static long end(Deployment deployment) {
    TopicPartition ledger = new TopicPartition(deployment.topics().ledger(), 0);
    return requireNonNull(deployment.cluster().ends(List.of(ledger)).get(ledger));
  }

  /**
   * Reads on to {@code end}, and throws what a fenced producer would if the source has an entry.
   */
  void requireNoEntryBefore(long end) {
    while (next < end) {
      long before = next;
      Waiting.until(
          "topic " + ledger.topic() + " to be read", Cluster.PATIENCE, () -> readOn() > before);
    }
  }

  @Override
  public void close() {
    if (consumer != null) {
      consumer.close(CloseOptions.timeout(Duration.ZERO));
    }
  }

  private long readOn() {
    if (consumer == null) {
      consumer =
          cluster.consumer(
              Map.of(
                  ConsumerConfig.ISOLATION_LEVEL_CONFIG, "read_uncommitted",
                  ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, "earliest",
                  ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, 1));
      consumer.assign(List.of(ledger));
      consumer.seek(ledger, next);
    }
    for (ConsumerRecord<byte[], byte[]> entry : consumer.poll(Duration.ofMillis(20))) {
      String[] key =
          new String(entry.key() == null ? new byte[0] : entry.key(), UTF_8).split(":", 3);
      if (key.length == 3 && key[1].equals(source)) {
        throw new ProducerFencedException("another process has taken the source");
      }
    }
    next = consumer.position(ledger);
    return next;
  }
}

package dev.medallion.watcher;

import dev.medallion.runtime.kafka.Cluster;
import dev.medallion.testing.TestCluster;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.kafka.clients.admin.TransactionState;
import org.apache.kafka.clients.consumer.ConsumerInterceptor;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerInterceptor;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * Holds back the first commit of each transactional id until the shared broker has timed it out.
 * Consumers get the same settings as producers, so it intercepts those too, and leaves them be.
 */
public final class FirstCommitStall
    implements ProducerInterceptor<byte[], byte[]>, ConsumerInterceptor<byte[], byte[]> {
  static final Map<String, String> PROPERTIES =
      Map.of(
          ProducerConfig.INTERCEPTOR_CLASSES_CONFIG,
          FirstCommitStall.class.getName(),
          ProducerConfig.TRANSACTION_TIMEOUT_CONFIG,
          "3000");

  /** The ids whose first transaction has timed out. */
  static final Set<String> TIMED_OUT = ConcurrentHashMap.newKeySet();

  private @Nullable String id;

  @Override
  public void configure(Map<String, ?> settings) {
    id = (String) settings.get(ProducerConfig.TRANSACTIONAL_ID_CONFIG);
  }

  /** This runs on the thread that would send the commit. */
  @Override
  public void onAcknowledgement(RecordMetadata record, Exception failure) {
    String own = id;
    if (own != null && !TIMED_OUT.contains(own)) {
      Landing.eventually("a timeout", () -> state(own) == TransactionState.COMPLETE_ABORT);
      TIMED_OUT.add(own);
    }
  }

  @Override
  public ProducerRecord<byte[], byte[]> onSend(ProducerRecord<byte[], byte[]> record) {
    return record;
  }

  @Override
  public ConsumerRecords<byte[], byte[]> onConsume(ConsumerRecords<byte[], byte[]> records) {
    return records;
  }

  @Override
  public void onCommit(Map<TopicPartition, OffsetAndMetadata> offsets) {}

  @Override
  public void close() {}

  private static TransactionState state(String id) {
    Cluster cluster = TestCluster.shared().cluster();
    return cluster
        .await("describe " + id, cluster.admin().describeTransactions(List.of(id)).description(id))
        .state();
  }
}

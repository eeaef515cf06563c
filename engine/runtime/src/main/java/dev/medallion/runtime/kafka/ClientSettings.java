package dev.medallion.runtime.kafka;

import dev.medallion.runtime.kafka.internal.RecordLimit;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.TopicConfig;

/** What each kind of client is given. The user's properties win over the defaults here. */
final class ClientSettings {
  private final String bootstrap;
  private final Map<String, String> properties;
  private final TopicProperties topicProperties;

  ClientSettings(
      String bootstrap, Map<String, String> properties, TopicProperties topicProperties) {
    this.bootstrap = bootstrap;
    this.properties = Map.copyOf(properties);
    this.topicProperties = topicProperties;
  }

  Map<String, Object> common() {
    Map<String, Object> settings = new HashMap<>();
    settings.put("bootstrap.servers", bootstrap);
    settings.put("retry.backoff.ms", 20);
    settings.put("reconnect.backoff.ms", 20);
    settings.put("reconnect.backoff.max.ms", 1000);
    settings.put("enable.metrics.push", false);
    settings.put("metric.reporters", "");
    settings.put("send.buffer.bytes", -1);
    settings.put("receive.buffer.bytes", -1);
    settings.putAll(properties);
    return settings;
  }

  Map<String, Object> admin() {
    Map<String, Object> settings = common();
    int patience = (int) Cluster.PATIENCE.toMillis();
    settings.putIfAbsent(AdminClientConfig.DEFAULT_API_TIMEOUT_MS_CONFIG, patience);
    settings.putIfAbsent(AdminClientConfig.REQUEST_TIMEOUT_MS_CONFIG, patience / 2);
    return settings;
  }

  Map<String, Object> producer() {
    Map<String, Object> settings = common();
    // It makes topics 40% smaller than lz4 does, and other programs that read them may expect it.
    settings.putIfAbsent(ProducerConfig.COMPRESSION_TYPE_CONFIG, "zstd");
    settings.putIfAbsent(ProducerConfig.BATCH_SIZE_CONFIG, 512 << 10);
    settings.putIfAbsent(ProducerConfig.LINGER_MS_CONFIG, 100);
    settings.putIfAbsent(ProducerConfig.MAX_REQUEST_SIZE_CONFIG, largestRequest());
    settings.putIfAbsent(ProducerConfig.BUFFER_MEMORY_CONFIG, (long) largestRequest());
    settings.putIfAbsent(ProducerConfig.MAX_BLOCK_MS_CONFIG, Cluster.PATIENCE.toMillis());
    settings.putIfAbsent(
        ProducerConfig.TRANSACTION_TIMEOUT_CONFIG, (int) Cluster.PATIENCE.toMillis());
    return settings;
  }

  Map<String, Object> consumer() {
    Map<String, Object> settings = common();
    settings.putIfAbsent(ConsumerConfig.MAX_POLL_RECORDS_CONFIG, 2000);
    settings.putIfAbsent(ConsumerConfig.MAX_PARTITION_FETCH_BYTES_CONFIG, 2 << 20);
    settings.putIfAbsent(ConsumerConfig.FETCH_MAX_BYTES_CONFIG, 8 << 20);
    settings.put(ConsumerConfig.ALLOW_AUTO_CREATE_TOPICS_CONFIG, false);
    settings.put(ConsumerConfig.ISOLATION_LEVEL_CONFIG, "read_committed");
    return settings;
  }

  /** The largest record that a producer with these settings takes. */
  RecordLimit producerLimit() {
    Map<String, Object> settings = producer();
    return Stream.of(ProducerConfig.MAX_REQUEST_SIZE_CONFIG, ProducerConfig.BUFFER_MEMORY_CONFIG)
        .map(
            name ->
                RecordLimit.ofBatch(
                    (long)
                        ConfigDef.parseType(
                            name, String.valueOf(settings.get(name)), ConfigDef.Type.LONG),
                    properties.containsKey(name)
                        ? name + " in kafka.properties"
                        : RecordLimit.OF_TOPIC))
        .min(Comparator.comparingInt(RecordLimit::bytes))
        .orElseThrow();
  }

  private int largestRequest() {
    return Math.max(
        Cluster.LARGEST_RECORD,
        topicProperties.number(TopicConfig.MAX_MESSAGE_BYTES_CONFIG).orElse(0));
  }
}

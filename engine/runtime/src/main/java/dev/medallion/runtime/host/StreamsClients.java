package dev.medallion.runtime.host;

import dev.medallion.pipeline.KafkaSettings;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.kafka.Cluster;
import dev.medallion.runtime.kafka.internal.BoundedConsumer;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.concurrent.CopyOnWriteArrayList;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.streams.KafkaClientSupplier;
import org.apache.kafka.streams.StreamsConfig;

/** The settings and clients of one table's application. */
final class StreamsClients implements KafkaClientSupplier {
  /** A heartbeat is how a thread learns that others have joined, and they all wait until it has. */
  private static final Duration QUICK_HEARTBEAT = Duration.ofMillis(250);

  /**
   * With many partitions each batch fills slowly. No row is late, since a commit sends them all.
   */
  private static final Duration LONG_LINGER = Duration.ofMillis(500);

  /** Each of a table's many threads holds a fetch of this size, and a batch for each partition. */
  private static final int SMALL_BATCH_BYTES = 512 << 10;

  /**
   * Streams sees that a store is restored only after a poll, and one with nothing to restore gets
   * no record that would end it.
   */
  private static final Duration RESTORE_POLL = Duration.ofMillis(10);

  private final Activity activity;
  private final TableSetting table;
  private final Cluster cluster;
  private final KafkaSettings kafka;
  private final boolean mostlyIdle;
  private final List<TableConsumer> consumers = new CopyOnWriteArrayList<>();

  StreamsClients(Activity activity, TableSetting table, Deployment deployment, boolean mostlyIdle) {
    this.cluster = deployment.cluster();
    this.kafka = deployment.pipeline().kafka();
    this.mostlyIdle = mostlyIdle;
    this.table = table;
    this.activity = activity;
  }

  /** All but the {@link CommitTimes}. */
  static Properties settings(Cluster cluster, String application, Copy copy) {
    Properties settings = new Properties();
    settings.put(StreamsConfig.POLL_MS_CONFIG, 250);
    // Streams sees bundles, each of up to a whole poll.
    settings.put(StreamsConfig.BUFFERED_RECORDS_PER_PARTITION_CONFIG, 4);
    settings.put(StreamsConfig.STATESTORE_CACHE_MAX_BYTES_CONFIG, 0);
    settings.put(ConsumerConfig.SESSION_TIMEOUT_MS_CONFIG, (int) Cluster.SESSION.toMillis());
    settings.put(ConsumerConfig.HEARTBEAT_INTERVAL_MS_CONFIG, 3000);
    // No table has a global thread, but without this every start logs two warnings about it.
    String globalHandler = "processing.exception.handler.global.enabled";
    settings.put(globalHandler, true);
    settings.put(StreamsConfig.mainConsumerPrefix(globalHandler), true);
    settings.putAll(cluster.commonSettings());
    addPrefixed(settings, StreamsConfig.PRODUCER_PREFIX, cluster.producerSettings());
    Map<String, Object> consumer = cluster.consumerSettings();
    consumer.remove(ConsumerConfig.ISOLATION_LEVEL_CONFIG);
    consumer.remove(ConsumerConfig.ALLOW_AUTO_CREATE_TOPICS_CONFIG);
    addPrefixed(settings, StreamsConfig.CONSUMER_PREFIX, consumer);

    settings.put(StreamsConfig.APPLICATION_ID_CONFIG, application);
    settings.put(StreamsConfig.PROCESSING_GUARANTEE_CONFIG, StreamsConfig.EXACTLY_ONCE_V2);
    settings.put(StreamsConfig.NUM_STREAM_THREADS_CONFIG, 1);
    // Streams then tells a RocksStore of each commit, and leaves it to undo an aborted transaction.
    settings.put(StreamsConfig.TRANSACTIONAL_STATE_STORES_CONFIG, true);
    settings.put(StreamsConfig.STATE_DIR_CONFIG, copy.folder().toString());
    settings.put(
        StreamsConfig.mainConsumerPrefix(ConsumerConfig.GROUP_INSTANCE_ID_CONFIG), copy.id());
    settings.put(StreamsConfig.mainConsumerPrefix(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG), "none");
    settings.put(StreamsConfig.restoreConsumerPrefix(ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG), 10);
    return settings;
  }

  private static void addPrefixed(Properties settings, String prefix, Map<String, Object> client) {
    client.forEach(
        (key, value) -> {
          if (!settings.containsKey(key)) {
            settings.putIfAbsent(prefix + key, value);
          }
        });
  }

  /** The process's own, which spares a thread, unless the user has settings for that of Streams. */
  @Override
  public Admin getAdmin(Map<String, Object> settings) {
    if (cluster.commonSettings().keySet().stream()
        .anyMatch(key -> key.startsWith(StreamsConfig.ADMIN_CLIENT_PREFIX))) {
      return Admin.create(settings);
    }
    InvocationHandler allButClose =
        (proxy, method, arguments) -> {
          try {
            return method.getName().equals("close")
                ? null
                : method.invoke(cluster.admin(), arguments);
          } catch (InvocationTargetException e) {
            throw Objects.requireNonNullElse(e.getCause(), e);
          }
        };
    return (Admin)
        Proxy.newProxyInstance(
            Admin.class.getClassLoader(), new Class<?>[] {Admin.class}, allButClose);
  }

  @Override
  public Producer<byte[], byte[]> getProducer(Map<String, Object> settings) {
    Map<String, Object> own = new HashMap<>(settings);
    if (!table.isFused()) {
      putUnlessGiven(own, ProducerConfig.LINGER_MS_CONFIG, (int) LONG_LINGER.toMillis());
      putUnlessGiven(own, ProducerConfig.BATCH_SIZE_CONFIG, SMALL_BATCH_BYTES);
    }
    return new TableProducer(own, activity, table);
  }

  @Override
  public Consumer<byte[], byte[]> getConsumer(Map<String, Object> settings) {
    Map<String, Object> own = new HashMap<>(settings);
    if (!table.isFused()) {
      putUnlessGiven(
          own, ConsumerConfig.HEARTBEAT_INTERVAL_MS_CONFIG, (int) QUICK_HEARTBEAT.toMillis());
      putUnlessGiven(own, ConsumerConfig.MAX_PARTITION_FETCH_BYTES_CONFIG, SMALL_BATCH_BYTES);
    }
    TableConsumer consumer = new TableConsumer(own, activity, mostlyIdle);
    consumers.add(consumer);
    return consumer;
  }

  private void putUnlessGiven(Map<String, Object> settings, String key, int value) {
    if (!kafka.sets(key)) {
      settings.put(key, value);
    }
  }

  void stopWaiting() {
    consumers.forEach(TableConsumer::stopWaiting);
  }

  @Override
  public Consumer<byte[], byte[]> getRestoreConsumer(Map<String, Object> settings) {
    return new BoundedConsumer(settings) {
      @Override
      public ConsumerRecords<byte[], byte[]> poll(Duration timeout) {
        return super.poll(timeout.compareTo(RESTORE_POLL) > 0 ? RESTORE_POLL : timeout);
      }
    };
  }

  @Override
  public Consumer<byte[], byte[]> getGlobalConsumer(Map<String, Object> settings) {
    return getRestoreConsumer(settings);
  }
}

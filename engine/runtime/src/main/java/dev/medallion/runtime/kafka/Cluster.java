package dev.medallion.runtime.kafka;

import dev.medallion.runtime.kafka.internal.BoundedConsumer;
import dev.medallion.runtime.kafka.internal.RecordLimit;
import dev.medallion.runtime.kafka.internal.TopicWatch;
import dev.medallion.schemas.MedallionException;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.RemoveMembersFromConsumerGroupOptions;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One Kafka cluster, and the settings that every client of it uses. Safe for many threads. */
public final class Cluster implements AutoCloseable {
  /** What topics and producers take, unless the cluster allows less or the user asks for more. */
  public static final int LARGEST_RECORD = 64 << 20;

  /** How long one request may go unanswered before it counts as failed. */
  public static final Duration PATIENCE = Duration.ofSeconds(30);

  /** How long a member of a group may be silent before the others take its share. */
  public static final Duration SESSION = Duration.ofSeconds(10);

  private static final Logger LOG = LoggerFactory.getLogger(Cluster.class);

  private final String bootstrap;
  private final ClientSettings clients;
  private final TopicProperties topicProperties;
  private final Admin admin;
  private final TopicIds ids = new TopicIds(this);
  private final RecordSender sender = new RecordSender(this);
  private final TopicWatch topicWatch = new TopicWatch(this::consumer, this::follower);

  /** {@code properties} are the user's, and win over the defaults here. */
  public Cluster(String bootstrap, Map<String, String> properties) {
    this(bootstrap, properties, Map.of());
  }

  /** {@code topicProperties} are the user's too, for every topic that this creates. */
  public Cluster(
      String bootstrap, Map<String, String> properties, Map<String, String> topicProperties) {
    this.topicProperties = new TopicProperties(topicProperties);
    this.bootstrap = bootstrap;
    this.clients = new ClientSettings(bootstrap, properties, this.topicProperties);
    try {
      this.admin = Admin.create(clients.admin());
    } catch (KafkaException e) {
      throw failure("connect", e);
    }
  }

  public String bootstrap() {
    return bootstrap;
  }

  public Admin admin() {
    return admin;
  }

  /** The defaults that all kinds of client share, then the user's properties. */
  public Map<String, Object> commonSettings() {
    return clients.common();
  }

  public Map<String, Object> producerSettings() {
    return clients.producer();
  }

  public Map<String, Object> consumerSettings() {
    return clients.consumer();
  }

  /** A producer that lingers for large batches, so flush or commit it. */
  public KafkaProducer<byte[], byte[]> producer(Map<String, Object> overrides) {
    Map<String, Object> settings = producerSettings();
    settings.putAll(overrides);
    return new KafkaProducer<>(settings, new ByteArraySerializer(), new ByteArraySerializer());
  }

  /** Stores a few records outside any transaction, and says where each is. */
  public List<RecordMetadata> send(String attempt, List<ProducerRecord<byte[], byte[]>> records) {
    return sender.send(attempt, records);
  }

  /** A reader of committed records with no group, which fails on an offset that is gone. */
  public KafkaConsumer<byte[], byte[]> consumer(Map<String, Object> overrides) {
    Map<String, Object> settings = consumerSettings();
    settings.remove(ConsumerConfig.GROUP_ID_CONFIG);
    settings.put(ConsumerConfig.ENABLE_AUTO_COMMIT_CONFIG, false);
    settings.put(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, "none");
    settings.putAll(overrides);
    return new BoundedConsumer(settings);
  }

  /**
   * A {@link #consumer} that follows its partitions and mostly waits. Close it with no timeout, or
   * that waits for the {@link LongFetch} under way.
   */
  public KafkaConsumer<byte[], byte[]> follower(Map<String, Object> overrides) {
    Map<String, Object> settings = new HashMap<>(overrides);
    LongFetch.waitFor(consumerSettings())
        .ifPresent(
            wait -> settings.put(ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, (int) wait.toMillis()));
    return consumer(settings);
  }

  /** Where readers that sleep wait for new records. */
  public TopicWatch topicWatch() {
    return topicWatch;
  }

  /** The id of every topic, by name. */
  public Map<String, String> topicIds() {
    return topicIds(Map.of());
  }

  /**
   * The same, from a broker that is not behind. A topic that has another id here than expected, or
   * none, has really been deleted.
   */
  public Map<String, String> topicIds(Map<String, String> expected) {
    return ids.list(expected);
  }

  /**
   * Creates those that are missing, with less than they ask for where the cluster allows no more,
   * and returns the ids of all topics once they are listed.
   */
  public Map<String, String> create(Collection<TopicSpec> topics) {
    return new TopicCreation(this, ids, topicProperties).create(topics);
  }

  public void delete(Collection<String> topics) {
    if (topics.isEmpty()) {
      return;
    }
    Map<String, String> before = topicIds();
    ids.forget(topics);
    // A producer goes on asking about its topics, which makes some clusters create them again.
    sender.closeProducer();
    admin
        .deleteTopics(topics)
        .topicNameValues()
        .forEach(
            (name, gone) -> {
              tolerate("delete topic " + name, gone, UnknownTopicOrPartitionException.class);
              if (before.containsKey(name)) {
                ids.markDeleted(name, before.get(name));
              }
            });
  }

  /** The first offset that each partition still holds. */
  public Map<TopicPartition, Long> starts(Collection<TopicPartition> partitions) {
    return offsets(partitions, OffsetSpec.earliest());
  }

  /** Whether retention has taken no record from any of these partitions. */
  public boolean areWhole(Collection<TopicPartition> partitions) {
    return starts(partitions).values().stream().allMatch(start -> start == 0);
  }

  /**
   * The offset after the last record, committed or not. A reader of committed records gets there
   * once every transaction that was open has ended, so it has then seen all that came before.
   */
  public Map<TopicPartition, Long> ends(Collection<TopicPartition> partitions) {
    return offsets(partitions, OffsetSpec.latest());
  }

  /** A group's committed offsets. */
  public Map<TopicPartition, Long> committed(String group) {
    Map<TopicPartition, Long> offsets = new HashMap<>();
    await(
            "read the offsets of " + group,
            admin.listConsumerGroupOffsets(group).partitionsToOffsetAndMetadata())
        .forEach(
            (partition, committed) -> {
              if (committed != null) {
                offsets.put(partition, committed.offset());
              }
            });
    return offsets;
  }

  /** Removes a group's members, so that it starts anew. If that fails, they time out instead. */
  public void tryToEmptyGroup(String group) {
    RemoveMembersFromConsumerGroupOptions all = new RemoveMembersFromConsumerGroupOptions();
    try {
      await("empty group " + group, admin.removeMembersFromConsumerGroup(group, all).all());
    } catch (KafkaFailure e) {
      LOG.warn("The members of {} are left to time out", group, e);
    }
  }

  /** Waits for a request, and explains its failure. */
  public <T> T await(String attempt, Future<T> request) {
    try {
      return request.get(PATIENCE.toSeconds() + 5, TimeUnit.SECONDS);
    } catch (ExecutionException e) {
      throw failure(attempt, Objects.requireNonNullElse(e.getCause(), e));
    } catch (TimeoutException e) {
      throw failure(attempt, e);
    } catch (InterruptedException e) {
      throw Waiting.interrupted(e);
    }
  }

  /** Waits for a request about some topics, and repeats it while they are too new to be known. */
  public <T> T await(
      String attempt, Collection<String> topics, Supplier<? extends Future<T>> request) {
    return ids.await(attempt, topics, request);
  }

  /** One line that says what failed and names the setting to look at. */
  public KafkaFailure failure(String attempt, Throwable cause) {
    String reason = MedallionException.clauseOf(cause);
    if (cause instanceof AuthenticationException || cause instanceof AuthorizationException) {
      return new KafkaFailure(
          "Kafka at %s refused to let Medallion %s: %s. Check the credentials in kafka.properties."
              .formatted(bootstrap, attempt, reason),
          cause);
    }
    if (RecordLimit.isRefusal(cause)) {
      return new KafkaFailure(
          "Could not %s on Kafka at %s: a record is too large (%s). %s, and start again."
              .formatted(attempt, bootstrap, reason, producerLimit().fix()),
          cause);
    }
    if (cause instanceof TimeoutException
        || cause instanceof org.apache.kafka.common.errors.TimeoutException) {
      reason = "no answer in " + PATIENCE.toSeconds() + " s";
    }
    return new KafkaFailure(
        "Could not %s on Kafka at %s: %s. Check kafka.bootstrap and kafka.properties."
            .formatted(attempt, bootstrap, reason),
        cause);
  }

  @Override
  public void close() {
    topicWatch.close();
    sender.closeProducer();
    admin.close(Duration.ZERO);
  }

  /** Waits for a request whose failure of one kind means that there was nothing to do. */
  public void tolerate(String attempt, Future<?> request, Class<? extends Exception> harmless) {
    try {
      await(attempt, request);
    } catch (KafkaFailure e) {
      if (!harmless.isInstance(e.getCause())) {
        throw e;
      }
    }
  }

  TopicProperties topicProperties() {
    return topicProperties;
  }

  /** How many are up. */
  int brokers() {
    return await("list the brokers", admin.describeCluster().nodes()).size();
  }

  RecordLimit producerLimit() {
    return clients.producerLimit();
  }

  private Map<TopicPartition, Long> offsets(
      Collection<TopicPartition> partitions, OffsetSpec which) {
    Map<TopicPartition, OffsetSpec> request = new HashMap<>();
    partitions.forEach(partition -> request.put(partition, which));
    ListOffsetsOptions options = new ListOffsetsOptions(IsolationLevel.READ_UNCOMMITTED);
    Map<TopicPartition, Long> offsets = new HashMap<>();
    List<String> topics = partitions.stream().map(TopicPartition::topic).distinct().toList();
    await("list offsets", topics, () -> admin.listOffsets(request, options).all())
        .forEach((partition, found) -> offsets.put(partition, found.offset()));
    return offsets;
  }
}

package dev.medallion.sink.internal.share;

import dev.medallion.pipeline.TableDefinition;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.Notices;
import dev.medallion.runtime.internal.Retry;
import dev.medallion.runtime.kafka.Cluster;
import dev.medallion.runtime.provision.StoppedServices;
import dev.medallion.schemas.MedallionException;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRebalanceListener;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One copy's membership of the consumer group NAME.delta-sink. Its consumer reads no record and
 * commits no offset: the partitions that it is assigned only say which tables are this copy's.
 */
public final class SinkGroup implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(SinkGroup.class);
  private static final Duration AFTER_FAILURE = Duration.ofSeconds(10);
  private static final Duration LEAVING = Duration.ofSeconds(1);
  private static final Duration HEARTBEAT = Duration.ofSeconds(1);

  private final Deployment deployment;
  private final String group;
  private final String copy;
  private final TableShares shares;
  private final Consumer<Set<TableName>> listener;
  private final Thread thread = new Thread(this::run, "sink-group");
  private volatile boolean closed;
  private Set<TableName> share;
  private boolean warned;

  /**
   * @param copy the same after a restart, which then takes its predecessor's place at once
   * @param listener hears this copy's tables after each rebalance, on the group's thread
   */
  public SinkGroup(
      Deployment deployment, String copy, TableShares shares, Consumer<Set<TableName>> listener) {
    this.deployment = deployment;
    this.group = StoppedServices.sinkGroup(deployment.topics().prefix());
    this.copy = copy;
    this.shares = shares;
    this.listener = listener;
    this.share = shares.all();
  }

  public void join() {
    thread.setDaemon(true);
    thread.start();
  }

  /** Leaves the group, so that the others need not wait for its session to end. */
  @Override
  public synchronized void close() {
    if (!closed) {
      closed = true;
      thread.interrupt();
    }
    try {
      thread.join(LEAVING.multipliedBy(2).toMillis());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void run() {
    try {
      Retry.every(AFTER_FAILURE).on(this::goOnAlone, this::stayInGroup);
    } catch (RuntimeException left) {
      LOG.debug("No longer a member of {}", group, left);
    }
  }

  /** Work that is done twice is better than a table that nobody writes. False once closed. */
  private boolean goOnAlone(Throwable failure) {
    if (closed) {
      return false;
    }
    LOG.warn("Could not take part in {}", group, failure);
    if (!warned) {
      warned = true;
      String message =
          ("Could not join the Kafka group %s: %s. Until it can, this copy of delta-sink writes every table."
                  + " Check kafka.properties, and that its user may read that group.")
              .formatted(group, MedallionException.clauseOf(failure));
      deployment.notices().tell(Notices.Level.WARN, deployment.pipeline().secrets().hide(message));
    }
    share = shares.all();
    listener.accept(share);
    return true;
  }

  /** A copy that has always been alone says nothing. */
  private void take(Set<TableName> tables) {
    listener.accept(tables);
    if (!tables.equals(share)) {
      share = tables;
      List<TableDefinition> all = deployment.pipeline().tables();
      long own = all.stream().filter(table -> tables.contains(table.name())).count();
      String role = TableShares.leads(tables) ? ", and is the leader" : "";
      deployment
          .notices()
          .tell(
              Notices.Level.INFO,
              "This copy of delta-sink writes %d of %d tables%s.".formatted(own, all.size(), role));
    }
  }

  private boolean stayInGroup() {
    KafkaConsumer<byte[], byte[]> consumer =
        new KafkaConsumer<>(settings(), new ByteArrayDeserializer(), new ByteArrayDeserializer());
    try {
      consumer.subscribe(shares.byTopic().keySet(), new Rebalances(consumer));
      while (!closed) {
        consumer.poll(Duration.ofMinutes(1));
      }
      return true;
    } finally {
      // The interrupt that ended the poll would also keep the consumer from leaving.
      Thread.interrupted();
      consumer.close(
          CloseOptions.timeout(LEAVING)
              .withGroupMembershipOperation(CloseOptions.GroupMembershipOperation.LEAVE_GROUP));
    }
  }

  private Map<String, Object> settings() {
    Map<String, Object> settings = deployment.cluster().consumerSettings();
    settings.put(ConsumerConfig.GROUP_ID_CONFIG, group);
    settings.put(ConsumerConfig.GROUP_INSTANCE_ID_CONFIG, copy);
    settings.put(ConsumerConfig.ENABLE_AUTO_COMMIT_CONFIG, false);
    // Only the classic protocol lets a client choose the assignment.
    settings.put(ConsumerConfig.GROUP_PROTOCOL_CONFIG, "classic");
    settings.remove(ConsumerConfig.GROUP_REMOTE_ASSIGNOR_CONFIG);
    settings.put(
        ConsumerConfig.PARTITION_ASSIGNMENT_STRATEGY_CONFIG, List.of(FirstPartitionAssignor.class));
    settings.putIfAbsent(
        ConsumerConfig.SESSION_TIMEOUT_MS_CONFIG, (int) Cluster.SESSION.toMillis());
    settings.putIfAbsent(ConsumerConfig.HEARTBEAT_INTERVAL_MS_CONFIG, (int) HEARTBEAT.toMillis());
    return settings;
  }

  private final class Rebalances implements ConsumerRebalanceListener {
    private final KafkaConsumer<byte[], byte[]> consumer;
    private boolean first = true;

    Rebalances(KafkaConsumer<byte[], byte[]> consumer) {
      this.consumer = consumer;
    }

    /** Kafka calls this at the end of every rebalance, also when nothing was added. */
    @Override
    public void onPartitionsAssigned(Collection<TopicPartition> added) {
      consumer.pause(added);
      // With a position, the consumer does not ask the cluster for one.
      added.forEach(partition -> consumer.seek(partition, 0));
      take(shares.tablesOf(consumer.assignment().stream().map(TopicPartition::topic).toList()));
      warned = false;
      if (first) {
        first = false;
        // A restarted copy gets its old assignment back, without a table that it has gained since.
        consumer.enforceRebalance();
      }
    }

    /** The tables are written until the rebalance has ended. */
    @Override
    public void onPartitionsRevoked(Collection<TopicPartition> revoked) {}
  }
}

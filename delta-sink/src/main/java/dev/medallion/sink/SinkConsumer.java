package dev.medallion.sink;

import dev.medallion.runtime.kafka.Cluster;
import dev.medallion.runtime.kafka.internal.TopicWatch;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.WakeupException;
import org.jspecify.annotations.Nullable;

/**
 * The committed records of one topic, from given offsets. It has a Kafka consumer only between a
 * {@link #poll} and the next {@link #sleep}. For one thread at a time, but for {@link #wake}.
 */
final class SinkConsumer implements AutoCloseable {
  /** How long a new consumer may take to connect and to fetch, before it counts as caught up. */
  private static final Duration FIRST_FETCH = Duration.ofSeconds(5);

  private final Cluster cluster;
  private final TopicWatch topics;
  private final Runnable onRecords;
  private final Map<TopicPartition, Long> rowsEnds;
  private final AtomicBoolean woken = new AtomicBoolean();
  private Map<TopicPartition, Long> positions;
  private volatile @Nullable KafkaConsumer<byte[], byte[]> consumer;
  private TopicWatch.@Nullable Watch watch;

  /** While it sleeps, whether the topic is known to have more. */
  private volatile boolean behind;

  private long openedAt;
  private boolean hasMoved;

  /** {@code onRecords} runs on another thread when records come while it sleeps. */
  SinkConsumer(
      Cluster cluster, TopicWatch topics, Map<TopicPartition, Long> from, Runnable onRecords) {
    this.cluster = cluster;
    this.topics = topics;
    this.onRecords = onRecords;
    this.positions = Map.copyOf(from);
    this.rowsEnds = new HashMap<>(from);
  }

  /** Hands over the records that come within the time, and says whether there were any. */
  boolean poll(Duration wait, Consumer<ConsumerRecord<byte[], byte[]>> each) {
    KafkaConsumer<byte[], byte[]> open = open();
    ConsumerRecords<byte[], byte[]> records;
    try {
      // A wake from before it was opened has not reached the consumer.
      records = open.poll(woken.getAndSet(false) ? Duration.ZERO : wait);
    } catch (WakeupException early) {
      woken.set(false);
      records = ConsumerRecords.empty();
    }
    for (TopicPartition partition : records.partitions()) {
      var read = records.records(partition);
      read.forEach(each);
      rowsEnds.put(partition, read.get(read.size() - 1).offset() + 1);
    }
    Map<TopicPartition, Long> now = positionsOf(open);
    hasMoved |= !now.equals(positions);
    positions = now;
    return !records.isEmpty();
  }

  /** Waits as {@link #poll} does, but reads no further. */
  void rest(Duration wait) {
    open().pause(positions.keySet());
    poll(wait, record -> {});
    open().resume(positions.keySet());
  }

  /** The next offset of each partition. It passes transaction markers too. */
  Map<TopicPartition, Long> positions() {
    return positions;
  }

  /** The offset after the last record that it has handed over, or else where it started. */
  Map<TopicPartition, Long> rowsEnds() {
    return Map.copyOf(rowsEnds);
  }

  boolean isAwake() {
    return consumer != null;
  }

  /** Whether it has only just woken, and its first records should be on their way. */
  boolean isConnecting() {
    return isAwake() && !hasMoved && System.nanoTime() - openedAt < FIRST_FETCH.toNanos();
  }

  /** Whether no committed record is known to be left. */
  boolean isCaughtUp() {
    KafkaConsumer<byte[], byte[]> open = consumer;
    if (open == null) {
      return !behind;
    }
    return hasMoved
        ? positions.keySet().stream().allMatch(each -> open.currentLag(each).orElse(0) <= 0)
        : !isConnecting();
  }

  /** Makes one that sleeps count as not caught up. */
  void expectRecords() {
    behind = true;
  }

  /** Ends the current or the next {@link #poll} early. */
  void wake() {
    woken.set(true);
    Optional.ofNullable(consumer).ifPresent(KafkaConsumer::wakeup);
  }

  /** Closes the Kafka consumer. If it has caught up, it has the topic watched instead. */
  void sleep() {
    if (isAwake()) {
      behind = !isCaughtUp();
      close();
    }
    if (!behind && watch == null) {
      watch =
          topics.watch(
              positions,
              () -> {
                expectRecords();
                onRecords.run();
              });
    }
  }

  @Override
  public void close() {
    stopWatching();
    KafkaConsumer<byte[], byte[]> open = consumer;
    consumer = null;
    if (open != null) {
      open.close(CloseOptions.timeout(Duration.ZERO));
    }
  }

  private KafkaConsumer<byte[], byte[]> open() {
    KafkaConsumer<byte[], byte[]> open = consumer;
    if (open == null) {
      stopWatching();
      open = cluster.follower(Map.of());
      consumer = open;
      openedAt = System.nanoTime();
      hasMoved = false;
      open.assign(positions.keySet());
      positions.forEach(open::seek);
    }
    return open;
  }

  private void stopWatching() {
    Optional.ofNullable(watch).ifPresent(TopicWatch.Watch::cancel);
    watch = null;
  }

  private Map<TopicPartition, Long> positionsOf(KafkaConsumer<byte[], byte[]> open) {
    Map<TopicPartition, Long> next = new HashMap<>();
    while (next.size() < positions.size()) {
      try {
        positions.keySet().forEach(each -> next.put(each, open.position(each, Cluster.PATIENCE)));
      } catch (WakeupException early) {
        next.clear();
      }
    }
    return next;
  }
}

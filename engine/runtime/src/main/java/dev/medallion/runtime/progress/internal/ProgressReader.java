package dev.medallion.runtime.progress.internal;

import static java.util.Objects.requireNonNull;

import dev.medallion.runtime.catalog.Topics;
import dev.medallion.runtime.internal.Retry;
import dev.medallion.runtime.kafka.Cluster;
import dev.medallion.runtime.kafka.LongFetch;
import dev.medallion.runtime.kafka.Waiting;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps a {@link ProgressLog} filled from the progress topic. All the tables and the sink of a
 * process share one, so it has one thread and one consumer however many they are. Thread-safe.
 */
public final class ProgressReader {
  private static final Logger LOG = LoggerFactory.getLogger(ProgressReader.class);
  private static final Map<Key, ProgressReader> SHARED = new HashMap<>();

  /** After a reset, the topic of the same name has another id. */
  private record Key(Cluster cluster, TopicPartition partition, String topicId) {}

  private final Key key;
  private final ProgressLog log = new ProgressLog();
  private final Set<Object> users = new HashSet<>();
  private final Thread thread = new Thread(this::run, "progress");
  private volatile long position;
  private volatile boolean closed;

  private ProgressReader(Key key) {
    this.key = key;
  }

  /** The process's reader, which runs until each of its users has called {@link #release}. */
  public static ProgressReader acquire(Cluster cluster, Topics topics, Object user) {
    String topic = topics.progress();
    Key key = new Key(cluster, new TopicPartition(topic, 0), topics.id(topic));
    synchronized (SHARED) {
      ProgressReader reader = SHARED.computeIfAbsent(key, ProgressReader::new);
      if (reader.users.isEmpty()) {
        reader.thread.setDaemon(true);
        reader.thread.start();
      }
      reader.users.add(user);
      return reader;
    }
  }

  public void release(Object user) {
    synchronized (SHARED) {
      if (users.remove(user) && users.isEmpty()) {
        SHARED.remove(key);
        closed = true;
        thread.interrupt();
      }
    }
  }

  public ProgressLog log() {
    return log;
  }

  /**
   * Waits until the log has every report that has been sent by now, or until a deadline by {@link
   * System#nanoTime}. Another writer's open transaction holds it up. Says whether it has them.
   */
  public boolean catchUp(long deadline) {
    long end = requireNonNull(key.cluster().ends(List.of(key.partition())).get(key.partition()));
    synchronized (this) {
      try {
        while (position < end && deadline - System.nanoTime() > 0) {
          TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
        }
      } catch (InterruptedException e) {
        throw Waiting.interrupted(e);
      }
      return position >= end;
    }
  }

  private void run() {
    try {
      Retry.every(Duration.ofSeconds(5)).on(this::mayPass, this::follow);
    } catch (RuntimeException released) {
      LOG.debug("{} is no longer read", key.partition().topic(), released);
    }
  }

  private boolean mayPass(Throwable failure) {
    if (!closed) {
      LOG.warn("Could not read {}", key.partition().topic(), failure);
    }
    return !closed;
  }

  /** No partition is ever added, so its fetches may wait far longer than a group member's. */
  private Map<String, Object> settings() {
    Map<String, Object> settings = key.cluster().consumerSettings();
    settings.put(ConsumerConfig.SESSION_TIMEOUT_MS_CONFIG, Integer.MAX_VALUE);
    Map<String, Object> overrides = new HashMap<>();
    overrides.put(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, "earliest");
    LongFetch.waitFor(settings)
        .ifPresent(
            wait -> overrides.put(ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, (int) wait.toMillis()));
    return overrides;
  }

  private long follow() {
    KafkaConsumer<byte[], byte[]> consumer = key.cluster().consumer(settings());
    try {
      consumer.assign(List.of(key.partition()));
      consumer.seek(key.partition(), position);
      while (!closed) {
        consumer.poll(Duration.ofDays(1)).forEach(each -> log.accept(each.key(), each.value()));
        long next = consumer.position(key.partition());
        synchronized (this) {
          position = next;
          notifyAll();
        }
      }
      return position;
    } finally {
      // The interrupt that ended the poll would also keep the consumer from closing.
      Thread.interrupted();
      consumer.close(CloseOptions.timeout(Duration.ZERO));
    }
  }
}

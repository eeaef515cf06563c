package dev.medallion.runtime.kafka.internal;

import static java.util.stream.Collectors.toSet;

import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.WakeupException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Waits for new records on behalf of readers that sleep, with one thread and one consumer for all
 * of them. Neither exists before the first {@link #watch}. Thread-safe.
 */
public final class TopicWatch implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(TopicWatch.class);
  private static final Duration TOPIC_CHECK = Duration.ofSeconds(10);
  private static final Duration AFTER_FAILURE = Duration.ofSeconds(1);

  /** With no new watch and no record for this long, it goes over to long fetches. */
  private static final Duration SETTLING = Duration.ofSeconds(3);

  /**
   * One record answers the question, so it fetches little. The broker answers as soon as there is
   * one, but a partition that is added waits for the fetch under way.
   */
  private static final Map<String, Object> SETTINGS =
      Map.of(
          ConsumerConfig.MAX_POLL_RECORDS_CONFIG, 1,
          ConsumerConfig.MAX_PARTITION_FETCH_BYTES_CONFIG, 16 << 10,
          ConsumerConfig.FETCH_MIN_BYTES_CONFIG, 1,
          ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, 250);

  /** Makes a consumer with these settings. */
  public interface Consumers {
    Consumer<byte[], byte[]> make(Map<String, Object> settings);
  }

  private interface Following {
    void follow(Consumer<byte[], byte[]> consumer) throws InterruptedException;
  }

  private enum Trigger {
    RECORD,
    ANY_OFFSET
  }

  /** One reader's wait. */
  public final class Watch {
    private final Map<TopicPartition, Long> positions;
    private final Runnable callback;
    private final Trigger trigger;

    private Watch(Map<TopicPartition, Long> positions, Runnable callback, Trigger trigger) {
      this.trigger = trigger;
      this.positions = Map.copyOf(positions);
      this.callback = callback;
    }

    /** Does nothing once the watch has ended. A callback that is just starting may still run. */
    public void cancel() {
      synchronized (TopicWatch.this) {
        if (watches.remove(this)) {
          announceChange();
        }
      }
    }

    private boolean waitsAtOrBefore(TopicPartition partition, long offset) {
      return positions.getOrDefault(partition, Long.MAX_VALUE) <= offset;
    }
  }

  private final Consumers consumers;
  private final Consumers followers;
  private final Set<Watch> watches = new LinkedHashSet<>();
  private @Nullable Thread thread;
  private @Nullable Consumer<byte[], byte[]> polling;
  private boolean changed;
  private boolean closed;
  private long nextTopicCheck = System.nanoTime() + TOPIC_CHECK.toNanos();

  /**
   * @param consumers makes a reader of committed records that never picks an offset itself
   * @param followers makes the same, with fetches that wait as long as they may
   */
  public TopicWatch(Consumers consumers, Consumers followers) {
    this.consumers = consumers;
    this.followers = followers;
  }

  /**
   * As {@link #watch}, but markers and aborted records count too. That is for a reader which must
   * store that it has passed them, since retention would otherwise seem to have taken unread rows.
   */
  public Watch watchOffsets(Map<TopicPartition, Long> positions, Runnable callback) {
    return add(new Watch(positions, callback, Trigger.ANY_OFFSET));
  }

  /**
   * Calls back once, when any of these partitions has a committed record at or after its position.
   * Transaction markers and aborted records do not count. It also calls back when a position is out
   * of range, a topic is gone or reading fails, so that the reader meets the fault and reports it.
   *
   * @param positions the offset that the reader would read next in each partition
   * @param callback runs on the watch's thread, so it must be brief
   */
  public Watch watch(Map<TopicPartition, Long> positions, Runnable callback) {
    return add(new Watch(positions, callback, Trigger.RECORD));
  }

  private synchronized Watch add(Watch watch) {
    watches.add(watch);
    announceChange();
    if (thread == null && !closed) {
      thread = new Thread(this::run, "topic-watch");
      thread.setDaemon(true);
      thread.start();
    }
    return watch;
  }

  @Override
  public synchronized void close() {
    closed = true;
    announceChange();
  }

  private synchronized void announceChange() {
    if (polling != null && !changed) {
      polling.wakeup();
    }
    changed = true;
    notifyAll();
  }

  private void run() {
    try {
      while (awaitWatches()) {
        try {
          using(consumers, this::followUntilSettled);
          using(followers, this::followWhileSettled);
        } catch (KafkaException e) {
          LOG.warn("Could not watch for new records", e);
          TimeUnit.MILLISECONDS.sleep(AFTER_FAILURE.toMillis());
          fire(watch -> true);
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /** False once it is closed. */
  private synchronized boolean awaitWatches() throws InterruptedException {
    while (watches.isEmpty() && !closed) {
      wait();
    }
    return !closed;
  }

  private void using(Consumers kind, Following following) throws InterruptedException {
    if (awaitWatches()) {
      Consumer<byte[], byte[]> consumer = kind.make(SETTINGS);
      try {
        setPolling(consumer);
        following.follow(consumer);
      } finally {
        setPolling(null);
        consumer.close(CloseOptions.timeout(Duration.ZERO));
      }
    }
  }

  private void followUntilSettled(Consumer<byte[], byte[]> consumer) throws InterruptedException {
    Map<TopicPartition, Long> sought = new HashMap<>();
    long settled = System.nanoTime() + SETTLING.toNanos();
    while (awaitWatches() && settled - System.nanoTime() > 0) {
      try {
        boolean hasSought = assign(consumer, sought);
        if (poll(consumer, sought, AFTER_FAILURE) || hasSought) {
          settled = System.nanoTime() + SETTLING.toNanos();
        }
        fireForMissingTopics(consumer);
      } catch (WakeupException | TimeoutException e) {
        settled = System.nanoTime() + SETTLING.toNanos();
      }
    }
  }

  /**
   * Nothing can end a fetch that the broker holds, and a partition that it lacks would have to wait
   * for it. So this consumer is given up at the first news.
   */
  private void followWhileSettled(Consumer<byte[], byte[]> consumer) throws InterruptedException {
    Map<TopicPartition, Long> sought = new HashMap<>();
    assign(consumer, sought);
    while (awaitWatches() && !assign(consumer, sought)) {
      try {
        if (poll(consumer, sought, TOPIC_CHECK)) {
          return;
        }
        fireForMissingTopics(consumer);
      } catch (WakeupException watchesHaveChanged) {
        LOG.trace("The watches have changed");
      } catch (TimeoutException behindTheFetch) {
        return;
      }
    }
  }

  private synchronized void setPolling(@Nullable Consumer<byte[], byte[]> consumer) {
    polling = consumer;
  }

  /** Reads each partition from the earliest position that anyone waits at. True if any is new. */
  private boolean assign(Consumer<byte[], byte[]> consumer, Map<TopicPartition, Long> sought) {
    Map<TopicPartition, Long> earliest = new HashMap<>();
    synchronized (this) {
      changed = false;
      watches.forEach(
          watch -> watch.positions.forEach((each, at) -> earliest.merge(each, at, Math::min)));
    }
    if (earliest.equals(sought)) {
      return false;
    }
    consumer.assign(earliest.keySet());
    sought.keySet().retainAll(earliest.keySet());
    earliest.entrySet().removeAll(sought.entrySet());
    earliest.forEach(consumer::seek);
    sought.putAll(earliest);
    return !earliest.isEmpty();
  }

  /**
   * Says whether any partition has moved. One that has given an answer leaves {@code sought}, since
   * the consumer is no longer there.
   */
  private boolean poll(
      Consumer<byte[], byte[]> consumer, Map<TopicPartition, Long> sought, Duration wait) {
    if (sought.isEmpty()) {
      return false;
    }
    Map<TopicPartition, Long> found = new HashMap<>();
    boolean moved = true;
    try {
      ConsumerRecords<byte[], byte[]> polled = consumer.poll(wait);
      moved = !polled.isEmpty() || !polled.nextOffsets().isEmpty();
      for (ConsumerRecord<byte[], byte[]> record : polled) {
        found.put(new TopicPartition(record.topic(), record.partition()), record.offset());
      }
      polled
          .nextOffsets()
          .forEach(
              (partition, next) ->
                  fire(
                      watch ->
                          watch.trigger == Trigger.ANY_OFFSET
                              && watch.waitsAtOrBefore(partition, next.offset() - 1)));
    } catch (OffsetOutOfRangeException e) {
      found.putAll(e.offsetOutOfRangePartitions());
    }
    if (!found.isEmpty()) {
      sought.keySet().removeAll(found.keySet());
      // This also drops the rest of the batch that was fetched.
      consumer.assign(sought.keySet());
      found.forEach((partition, offset) -> fire(watch -> watch.waitsAtOrBefore(partition, offset)));
    }
    return moved;
  }

  /** A consumer waits for a deleted topic without a word. Known topics cost no request here. */
  private void fireForMissingTopics(Consumer<byte[], byte[]> consumer) {
    if (nextTopicCheck - System.nanoTime() > 0) {
      return;
    }
    for (String topic :
        consumer.assignment().stream().map(TopicPartition::topic).collect(toSet())) {
      if (consumer.partitionsFor(topic, AFTER_FAILURE).isEmpty()) {
        fire(watch -> watch.positions.keySet().stream().anyMatch(at -> at.topic().equals(topic)));
      }
    }
    nextTopicCheck = System.nanoTime() + TOPIC_CHECK.toNanos();
  }

  private void fire(Predicate<Watch> concerned) {
    List<Watch> due;
    synchronized (this) {
      due = closed ? List.of() : watches.stream().filter(concerned).toList();
      due.forEach(watches::remove);
    }
    for (Watch watch : due) {
      try {
        watch.callback.run();
      } catch (RuntimeException e) {
        LOG.warn("A reader could not be woken", e);
      }
    }
  }
}

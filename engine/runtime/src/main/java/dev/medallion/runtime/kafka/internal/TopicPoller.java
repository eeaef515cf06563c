package dev.medallion.runtime.kafka.internal;

import static java.util.stream.Collectors.toSet;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.WakeupException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The thread of a {@link TopicWatch}. While watches come and go it reads with short fetches, and
 * once they have settled with long ones, which cost an idle process next to nothing.
 */
final class TopicPoller implements Runnable {
  private static final Logger LOG = LoggerFactory.getLogger(TopicPoller.class);
  private static final Duration BRIEF_WAIT = Duration.ofSeconds(1);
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

  private interface Following {
    void follow(Consumer<byte[], byte[]> consumer) throws InterruptedException;
  }

  private final TopicWatch watches;
  private final TopicWatch.Consumers consumers;
  private final TopicWatch.Consumers followers;

  /** Where the current consumer was set to read each of its partitions from. */
  private final Map<TopicPartition, Long> sought = new HashMap<>();

  private long nextTopicCheck = System.nanoTime() + TOPIC_CHECK.toNanos();

  TopicPoller(TopicWatch watches, TopicWatch.Consumers consumers, TopicWatch.Consumers followers) {
    this.watches = watches;
    this.consumers = consumers;
    this.followers = followers;
  }

  @Override
  public void run() {
    try {
      while (watches.awaitWatches()) {
        try {
          using(consumers, this::followUntilSettled);
          using(followers, this::followWhileSettled);
        } catch (RuntimeException | OutOfMemoryError e) {
          // If this thread ended, its readers would sleep for ever without a word.
          LOG.warn("Could not watch for new records", e);
          TimeUnit.MILLISECONDS.sleep(AFTER_FAILURE.toMillis());
          watches.failed();
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void using(TopicWatch.Consumers kind, Following following) throws InterruptedException {
    if (watches.awaitWatches()) {
      Consumer<byte[], byte[]> consumer = kind.make(SETTINGS);
      try {
        sought.clear();
        watches.setPolling(consumer);
        following.follow(consumer);
      } finally {
        watches.setPolling(null);
        consumer.close(CloseOptions.timeout(Duration.ZERO));
      }
    }
  }

  private void followUntilSettled(Consumer<byte[], byte[]> consumer) throws InterruptedException {
    long settled = System.nanoTime() + SETTLING.toNanos();
    while (watches.awaitWatches() && settled - System.nanoTime() > 0) {
      try {
        boolean hasSought = assign(consumer);
        if (poll(consumer, BRIEF_WAIT) || hasSought) {
          settled = System.nanoTime() + SETTLING.toNanos();
        }
        checkTopics(consumer);
      } catch (WakeupException | TimeoutException e) {
        settled = System.nanoTime() + SETTLING.toNanos();
      }
    }
  }

  /**
   * Nothing can end a fetch that the broker holds, and a partition that it lacks would have to wait
   * for it. So this consumer is given up at the first record or new position.
   */
  private void followWhileSettled(Consumer<byte[], byte[]> consumer) throws InterruptedException {
    assign(consumer);
    while (watches.awaitWatches() && !assign(consumer)) {
      try {
        if (poll(consumer, TOPIC_CHECK)) {
          return;
        }
        checkTopics(consumer);
      } catch (WakeupException watchesHaveChanged) {
        LOG.trace("The watches have changed");
      } catch (TimeoutException behindTheFetch) {
        return;
      }
    }
  }

  /** Reads each partition from the earliest position that anyone waits at. True if any is new. */
  private boolean assign(Consumer<byte[], byte[]> consumer) {
    Map<TopicPartition, Long> earliest = watches.earliestPositions();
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
   * Says whether any partition has moved. One that has given a record leaves {@link #sought}, since
   * the consumer is no longer there.
   */
  private boolean poll(Consumer<byte[], byte[]> consumer, Duration wait) {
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
      polled.nextOffsets().forEach((each, next) -> watches.found(each, next.offset() - 1));
    } catch (OffsetOutOfRangeException e) {
      found.putAll(e.offsetOutOfRangePartitions());
    }
    if (!found.isEmpty()) {
      sought.keySet().removeAll(found.keySet());
      // This also drops the rest of the batch that was fetched.
      consumer.assign(sought.keySet());
      found.forEach(watches::found);
    }
    return moved;
  }

  /** A consumer waits for a deleted topic without a word. Known topics cost no request here. */
  private void checkTopics(Consumer<byte[], byte[]> consumer) {
    if (nextTopicCheck - System.nanoTime() > 0) {
      return;
    }
    for (String topic :
        consumer.assignment().stream().map(TopicPartition::topic).collect(toSet())) {
      if (consumer.partitionsFor(topic, BRIEF_WAIT).isEmpty()) {
        watches.missing(topic);
      }
    }
    nextTopicCheck = System.nanoTime() + TOPIC_CHECK.toNanos();
  }
}

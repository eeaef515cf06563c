package dev.medallion.runtime.kafka.internal;

import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Waits for new records on behalf of readers that sleep, with one thread and one consumer for all
 * of them, those of a {@link TopicPoller}. Neither exists before the first {@link #watch}.
 * Thread-safe.
 */
public final class TopicWatch implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(TopicWatch.class);

  /** Makes a consumer with these settings. */
  public interface Consumers {
    Consumer<byte[], byte[]> make(Map<String, Object> settings);
  }

  /** One reader's wait. */
  public final class Watch {
    private final Map<TopicPartition, Long> positions;
    private final Runnable callback;

    private Watch(Map<TopicPartition, Long> positions, Runnable callback) {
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

  private final TopicPoller poller;
  private final Set<Watch> watches = new LinkedHashSet<>();
  private @Nullable Thread thread;
  private @Nullable Consumer<byte[], byte[]> polling;
  private boolean changed;
  private boolean closed;

  /**
   * @param consumers makes a reader of committed records that never picks an offset itself
   * @param followers makes the same, with fetches that wait as long as they may
   */
  public TopicWatch(Consumers consumers, Consumers followers) {
    this.poller = new TopicPoller(this, consumers, followers);
  }

  /**
   * Calls back once, when any of these partitions has more at or after its position. Transaction
   * markers and aborted records count too. A reader must store that it has passed them, or
   * retention would seem to have taken unread rows. It also calls back when a position is out of
   * range, a topic is gone or reading fails, so that the reader meets the fault and reports it.
   *
   * @param positions the offset that the reader would read next in each partition
   * @param callback runs on the watch's thread, so it must be brief
   */
  public synchronized Watch watch(Map<TopicPartition, Long> positions, Runnable callback) {
    Watch watch = new Watch(positions, callback);
    watches.add(watch);
    announceChange();
    if (thread == null && !closed) {
      thread = new Thread(poller, "topic-watch");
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

  /** False once it is closed. */
  synchronized boolean awaitWatches() throws InterruptedException {
    while (watches.isEmpty() && !closed) {
      wait();
    }
    return !closed;
  }

  /** The consumer to wake when the watches change. */
  synchronized void setPolling(@Nullable Consumer<byte[], byte[]> consumer) {
    polling = consumer;
  }

  /**
   * The earliest position that anyone waits at in each partition. A later change wakes the poll.
   */
  synchronized Map<TopicPartition, Long> earliestPositions() {
    changed = false;
    Map<TopicPartition, Long> earliest = new HashMap<>();
    watches.forEach(
        watch -> watch.positions.forEach((each, at) -> earliest.merge(each, at, Math::min)));
    return earliest;
  }

  /** There is a record or a marker at this offset, or the offset is out of range. */
  void found(TopicPartition partition, long offset) {
    fire(watch -> watch.waitsAtOrBefore(partition, offset));
  }

  void missing(String topic) {
    fire(watch -> watch.positions.keySet().stream().anyMatch(at -> at.topic().equals(topic)));
  }

  void failed() {
    fire(watch -> true);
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

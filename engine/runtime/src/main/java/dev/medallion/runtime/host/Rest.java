package dev.medallion.runtime.host;

import java.time.Duration;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import org.apache.kafka.clients.consumer.ConsumerRebalanceListener;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.WakeupException;

/**
 * A poll that lasts longer than Streams asked for, because its loop has nothing to do until a poll
 * finds something. A rest is ended by waking the consumer, which Streams must never notice.
 */
final class Rest {
  private static final Duration LONGEST = Duration.ofSeconds(10);

  private final Function<Duration, ConsumerRecords<byte[], byte[]>> poll;
  private final Runnable wakeup;
  private boolean resting;
  private boolean woken;
  private boolean skipNext;
  private boolean forbidden;

  Rest(Function<Duration, ConsumerRecords<byte[], byte[]>> poll, Runnable wakeup) {
    this.poll = poll;
    this.wakeup = wakeup;
  }

  /**
   * Polls for half the time that the table has been idle. So what Streams has put off, such as the
   * rows of one input while it waits for another's, is late by no more than half again.
   */
  ConsumerRecords<byte[], byte[]> take(Duration asked, Duration idle) {
    if (!begin()) {
      return poll.apply(isForbidden() ? asked : Duration.ZERO);
    }
    boolean sawWakeup = false;
    try {
      Duration half = Collections.min(List.of(idle.dividedBy(2), LONGEST));
      return poll.apply(Collections.max(List.of(half, asked)));
    } catch (WakeupException ended) {
      sawWakeup = true;
      return ConsumerRecords.empty();
    } finally {
      if (finish() && !sawWakeup) {
        spendWakeup();
      }
    }
  }

  /** Ends this rest, and skips the next in case that is about to begin. From any thread. */
  synchronized void wake() {
    skipNext = true;
    end();
  }

  /** Ends this rest, if there is one, and allows no other. */
  synchronized void forbid() {
    forbidden = true;
    end();
  }

  /** A rebalance runs inside a poll, and Streams has to start its new tasks after it. */
  ConsumerRebalanceListener endingAfter(ConsumerRebalanceListener listener) {
    return new ConsumerRebalanceListener() {
      @Override
      public void onPartitionsRevoked(Collection<TopicPartition> partitions) {
        listener.onPartitionsRevoked(partitions);
      }

      @Override
      public void onPartitionsLost(Collection<TopicPartition> partitions) {
        listener.onPartitionsLost(partitions);
      }

      @Override
      public void onPartitionsAssigned(Collection<TopicPartition> partitions) {
        listener.onPartitionsAssigned(partitions);
        end();
      }
    };
  }

  private synchronized boolean begin() {
    resting = !forbidden && !skipNext;
    skipNext = false;
    woken = false;
    return resting;
  }

  private synchronized boolean isForbidden() {
    return forbidden;
  }

  private synchronized void end() {
    if (resting && !woken) {
      woken = true;
      wakeup.run();
    }
  }

  /** Says whether the consumer was woken. */
  private synchronized boolean finish() {
    resting = false;
    return woken;
  }

  /** One that came as the poll returned would be thrown by the consumer's next call. */
  private void spendWakeup() {
    try {
      if (!poll.apply(Duration.ZERO).isEmpty()) {
        throw new IllegalStateException("a consumer that was woken returned records");
      }
    } catch (WakeupException spent) {
      // A poll throws it before it does anything else.
    }
  }
}

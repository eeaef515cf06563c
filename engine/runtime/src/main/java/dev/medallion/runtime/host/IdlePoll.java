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
 * The poll of a table that has nothing to commit. It may wait longer than Streams asked for, since
 * the stream thread has nothing else to do, and another thread can end it early. That is done by
 * waking the consumer, and Streams must never see the {@link WakeupException}.
 */
final class IdlePoll {
  private static final Duration LONGEST = Duration.ofSeconds(10);

  private final Function<Duration, ConsumerRecords<byte[], byte[]>> poll;
  private final Runnable wakeup;
  private boolean waiting;
  private boolean woken;
  private boolean skipNext;
  private boolean forbidden;

  IdlePoll(Function<Duration, ConsumerRecords<byte[], byte[]>> poll, Runnable wakeup) {
    this.poll = poll;
    this.wakeup = wakeup;
  }

  /**
   * Waits as long as asked, or for half the time that the table has been idle if that is longer.
   * Streams may be holding one input's rows while it waits for another's: after 2 s of that, they
   * are late by at most 1 s more.
   */
  ConsumerRecords<byte[], byte[]> poll(Duration asked, Duration idle) {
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

  /** Ends this wait, and skips the next in case that is about to begin. From any thread. */
  synchronized void wake() {
    skipNext = true;
    end();
  }

  /** Ends this wait, if there is one. Later polls last no longer than Streams asks. */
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
    waiting = !forbidden && !skipNext;
    skipNext = false;
    woken = false;
    return waiting;
  }

  private synchronized boolean isForbidden() {
    return forbidden;
  }

  private synchronized void end() {
    if (waiting && !woken) {
      woken = true;
      wakeup.run();
    }
  }

  /** Says whether the consumer was woken. */
  private synchronized boolean finish() {
    waiting = false;
    return woken;
  }

  /** Uses up a wakeup that came as the poll returned, which the next call would throw. */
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

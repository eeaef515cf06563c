package dev.medallion.runtime.host;

import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.processor.StateRestoreListener;
import org.jspecify.annotations.Nullable;

/**
 * What the tasks of one application are doing. Its stream thread writes this, and both that
 * thread's consumer and the supervisor read it.
 */
public final class Activity {
  /** Time for Streams to take up the records that it has queued, and to commit past markers. */
  private static final int DRY_POLLS_BEFORE_REST = 10;

  private final Set<Object> starting = ConcurrentHashMap.newKeySet();
  private final Map<Object, Runnable> uncommitted = new ConcurrentHashMap<>();
  private volatile @Nullable String stopReason;
  private final AtomicLong progress = new AtomicLong();
  private volatile boolean running;
  private long records;
  private long recordsAtLastPoll;
  private long dryPolls;

  public Activity() {}

  void starting(Object task) {
    starting.add(task);
  }

  void uncommitted(Object task, Runnable requestCommit) {
    uncommitted.put(task, requestCommit);
  }

  /** The task has sent all its work to the broker, or is gone. */
  void settled(Object task) {
    starting.remove(task);
    uncommitted.remove(task);
    progress.incrementAndGet();
  }

  void record() {
    records++;
  }

  void stopped(String reason) {
    stopReason = reason;
  }

  void running(boolean now) {
    running = now;
  }

  boolean isReady() {
    return running && starting.isEmpty();
  }

  long progress() {
    return progress.get();
  }

  StateRestoreListener restoreListener() {
    return new StateRestoreListener() {
      @Override
      public void onRestoreStart(TopicPartition changelog, String store, long from, long to) {}

      @Override
      public void onBatchRestored(TopicPartition changelog, String store, long to, long count) {
        progress.incrementAndGet();
      }

      @Override
      public void onRestoreEnd(TopicPartition changelog, String store, long count) {}
    };
  }

  boolean hasWorkInHand() {
    return !isReady() || !uncommitted.isEmpty();
  }

  boolean mayRest() {
    return dryPolls >= DRY_POLLS_BEFORE_REST && !hasWorkInHand();
  }

  /** Commits as soon as the input runs dry, which is sooner than any timer that is cheap. */
  void polled(boolean foundRecords) {
    dryPolls = !foundRecords && records == recordsAtLastPoll ? dryPolls + 1 : 0;
    if (dryPolls > 0) {
      uncommitted.values().forEach(Runnable::run);
    }
    recordsAtLastPoll = records;
  }

  /** Why the table holds its records, if it does. */
  public Optional<String> stopReason() {
    return Optional.ofNullable(stopReason);
  }
}

package dev.medallion.runtime.host;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.processor.StateRestoreListener;
import org.jspecify.annotations.Nullable;

/**
 * What the tasks of one application are doing. Its stream threads write this, and both their
 * consumers and the supervisor read it.
 */
public final class Activity {
  /** {@code wake} has the task called and committed. */
  private record Wait(String reason, Runnable wake, AtomicBoolean confirmed) {}

  private final Set<Object> starting = ConcurrentHashMap.newKeySet();
  private final Map<Thread, ThreadActivity> threads = new ConcurrentHashMap<>();
  private final Map<Object, Wait> waits = new ConcurrentHashMap<>();
  private final Set<String> stops = ConcurrentHashMap.newKeySet();
  private volatile Runnable onBacklog = () -> {};
  private volatile BooleanSupplier commitsWhenDry = () -> true;
  private volatile @Nullable String stopReason;
  private final AtomicLong progress = new AtomicLong();
  private volatile boolean running;

  public Activity() {}

  /** The part of the calling stream thread. */
  ThreadActivity ofThisThread() {
    return threads.computeIfAbsent(
        Thread.currentThread(),
        unused -> new ThreadActivity(this::isReady, this::commitsWhenDry, () -> onBacklog.run()));
  }

  /** {@code action} runs on a stream thread that has much to read, between two of its polls. */
  void onBacklog(Runnable action) {
    onBacklog = action;
  }

  boolean hasSeveralThreads() {
    return threads.size() > 1;
  }

  void commitWhenDryIf(BooleanSupplier condition) {
    commitsWhenDry = condition;
  }

  /** A task is ready only after its first commit, so that one is never put off. */
  private boolean commitsWhenDry() {
    return !isReady() || commitsWhenDry.getAsBoolean();
  }

  void starting(Object task) {
    starting.add(task);
  }

  /** The task has sent all its work to the broker, or is gone. */
  void settled(Object task) {
    progress.incrementAndGet();
    starting.remove(task);
  }

  /** Whether it has nothing to commit, and has acted on every report that has arrived. */
  boolean isIdle() {
    return isReady() && threads.values().stream().allMatch(ThreadActivity::isIdle);
  }

  void stopped(String reason) {
    stopReason = reason;
  }

  boolean isNewStop(String reason) {
    return stops.add(reason);
  }

  void waiting(Object task, @Nullable String reason, Runnable wake) {
    waits.compute(
        task,
        (same, before) -> reason == null ? null : new Wait(reason, wake, new AtomicBoolean()));
  }

  /** Lets the tasks log what they now wait for. Returns whether that is news to any. */
  boolean confirmWaits() {
    List<Wait> news =
        waits.values().stream().filter(wait -> !wait.confirmed().getAndSet(true)).toList();
    news.forEach(wait -> wait.wake().run());
    return !news.isEmpty();
  }

  boolean isConfirmed(Object task) {
    Wait wait = waits.get(task);
    return wait != null && wait.confirmed().get();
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
    return !isReady() || threads.values().stream().anyMatch(ThreadActivity::hasWorkInHand);
  }

  /** Why the table holds its records, if it does. */
  public Optional<String> stopReason() {
    return Optional.ofNullable(stopReason);
  }

  /** Why the table holds its records and yet reads on: a correction may take the cause away. */
  public Optional<String> waitReason() {
    return waits.values().stream().map(Wait::reason).sorted().findFirst();
  }
}

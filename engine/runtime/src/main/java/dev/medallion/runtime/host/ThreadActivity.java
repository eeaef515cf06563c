package dev.medallion.runtime.host;

import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.apache.kafka.common.TopicPartition;

/** What the tasks of one stream thread are doing. They share its consumer and its transaction. */
final class ThreadActivity {
  /** A thread has a backlog once it has read this much without running dry. */
  static final long BACKLOG_BYTES = 8 << 20;

  private final BooleanSupplier applicationIsReady;
  private final BooleanSupplier commitsWhenDry;
  private final Runnable onBacklog;
  private final Map<Object, Runnable> uncommitted = new ConcurrentHashMap<>();
  private final Map<Object, Supplier<List<TopicPartition>>> withNewReports = new HashMap<>();
  private volatile Runnable wakeConsumer = () -> {};
  private volatile boolean handingOver;
  private Object sendingTask = this;
  private boolean inTransaction;
  private boolean revoked;
  private boolean processedSincePoll;
  private long bytesSinceDry;
  private long lastActive = System.nanoTime();

  ThreadActivity(
      BooleanSupplier applicationIsReady, BooleanSupplier commitsWhenDry, Runnable onBacklog) {
    this.commitsWhenDry = commitsWhenDry;
    this.applicationIsReady = applicationIsReady;
    this.onBacklog = onBacklog;
  }

  void uncommitted(Object task, Runnable requestCommit) {
    uncommitted.put(task, requestCommit);
  }

  /** The task has sent all its work to the broker, or is gone. */
  void settled(Object task) {
    uncommitted.remove(task);
  }

  /** The records that the thread sends from here on are this task's. */
  void sendsFor(Object task) {
    sendingTask = task;
  }

  Object sendingTask() {
    return sendingTask;
  }

  void transactionBegan() {
    inTransaction = true;
  }

  void transactionCommitted() {
    inTransaction = false;
  }

  /** It stays true after a transaction has failed, until a later one is committed. */
  boolean isInTransaction() {
    return inTransaction;
  }

  void processed(long bytes) {
    processedSincePoll = true;
    bytesSinceDry += bytes;
  }

  /** The rebalance under way takes tasks from this thread. Only the next gives them to another. */
  void tasksRevoked() {
    revoked = true;
    handingOver = true;
  }

  void rebalanceEnded() {
    handingOver = revoked;
    revoked = false;
  }

  void onReport(Runnable wake) {
    wakeConsumer = wake;
  }

  /** From any thread. The stream thread then asks the task whether it has a scan to report. */
  void reportArrived(Object task, Supplier<List<TopicPartition>> inputsToWake) {
    synchronized (withNewReports) {
      withNewReports.put(task, inputsToWake);
    }
    wakeConsumer.run();
  }

  /** The inputs of the tasks that have a scan to report. Call it on the stream thread. */
  Set<TopicPartition> inputsToWake() {
    Set<TopicPartition> inputs = new HashSet<>();
    synchronized (withNewReports) {
      for (var tasks = withNewReports.values().iterator(); tasks.hasNext(); ) {
        List<TopicPartition> own = tasks.next().get();
        inputs.addAll(own);
        if (own.isEmpty()) {
          tasks.remove();
        }
      }
    }
    return inputs;
  }

  /** Whether it has nothing to commit, and has acted on every report that has arrived. */
  boolean isIdle() {
    synchronized (withNewReports) {
      return withNewReports.isEmpty() && !hasWorkInHand();
    }
  }

  boolean hasWorkInHand() {
    return !applicationIsReady.getAsBoolean() || handingOver || !uncommitted.isEmpty();
  }

  /** How long nothing has been read, processed or committed. */
  Duration idleTime() {
    return Duration.ofNanos(System.nanoTime() - lastActive);
  }

  /** Commits as soon as the input runs dry, which is sooner than any timer that is cheap. */
  void polled(boolean hasRecords, boolean offsetsMoved) {
    boolean dry = !hasRecords && !processedSincePoll;
    processedSincePoll = false;
    if (dry) {
      bytesSinceDry = 0;
      if (commitsWhenDry.getAsBoolean()) {
        uncommitted.values().forEach(Runnable::run);
      }
    } else if (bytesSinceDry >= BACKLOG_BYTES) {
      bytesSinceDry = 0;
      onBacklog.run();
    }
    if (!dry || offsetsMoved || hasWorkInHand()) {
      lastActive = System.nanoTime();
    }
  }
}

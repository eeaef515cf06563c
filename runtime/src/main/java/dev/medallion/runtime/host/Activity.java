package dev.medallion.runtime.host;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * What the tasks of one application are doing. Its stream thread writes this, and both that
 * thread's consumer and the supervisor read it.
 */
public final class Activity {
  private final Set<Object> starting = ConcurrentHashMap.newKeySet();
  private final Map<Object, Runnable> uncommitted = new HashMap<>();
  private volatile @Nullable String stopReason;
  private long records;
  private long recordsAtLastPoll;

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
  }

  void record() {
    records++;
  }

  void stopped(String reason) {
    stopReason = reason;
  }

  boolean isStarting() {
    return !starting.isEmpty();
  }

  boolean hasWorkInHand() {
    return isStarting() || !uncommitted.isEmpty();
  }

  /** Commits as soon as the input runs dry, which is sooner than any timer that is cheap. */
  void polled(boolean foundRecords) {
    if (!foundRecords && records == recordsAtLastPoll) {
      uncommitted.values().forEach(Runnable::run);
    }
    recordsAtLastPoll = records;
  }

  /** Why the table holds its records, if it does. */
  public Optional<String> stopReason() {
    return Optional.ofNullable(stopReason);
  }
}

package dev.medallion.runtime.host;

import dev.medallion.runtime.kafka.Cluster;
import dev.medallion.runtime.progress.internal.ProgressPort;
import dev.medallion.runtime.stream.State;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What a task needs from whatever runs it. */
public interface TaskPort {
  int task();

  State state();

  Path folder();

  /** See {@link dev.medallion.runtime.stream.StepContext#transactionTimeout}. */
  default Duration transactionTimeout() {
    return Cluster.PATIENCE;
  }

  void send(String topic, int partition, byte @Nullable [] key, byte[] value);

  /** The task holds every record from now on, for this reason. */
  void stopped(String reason);

  /** The task holds every record until a correction takes a row back. Null when that has come. */
  default void waiting(@Nullable String reason) {
    if (reason != null) {
      stopped(reason);
    }
  }

  /**
   * Whether the task's wait is to be logged now. The rest of a scan may end one, so a host may
   * first want to see it last.
   */
  default boolean isWaitLasting() {
    return true;
  }

  /** False if another task of the table has logged the same stop. */
  default boolean isFirstToStop(String reason) {
    return true;
  }

  /** Without one, the task neither follows nor reports whole scans. */
  default Optional<ProgressPort> progress() {
    return Optional.empty();
  }
}

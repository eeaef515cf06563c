package dev.medallion.runtime.host;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Semaphore;
import org.apache.kafka.streams.KafkaStreams;

/**
 * The threads of one application. It starts with one, since each has three Kafka clients of its
 * own, and gets more when it has a backlog. It keeps them until it closes.
 */
final class StreamThreads {
  /** So many are worth having on any machine, since they also take turns at waiting for Kafka. */
  private static final int FEWEST_CORES = 8;

  /** For what a thread's consumer has fetched, and its producer has not sent yet. */
  private static final long HEAP_FOR_EACH = 24 << 20;

  /** How many more all applications of this process may add. */
  private static final Semaphore SPARE =
      new Semaphore(
          (int) Math.min(Runtime.getRuntime().maxMemory() / HEAP_FOR_EACH, Short.MAX_VALUE));

  private final KafkaStreams streams;
  private final int wanted;

  /**
   * There from the first added thread until the close. After a kill, only a thread of the same
   * number ends a dead one's transaction and takes its tasks without waiting for a timeout.
   */
  private final Path marker;

  private int added;
  private boolean closed;

  /** {@code folder} is that of the application's state. */
  StreamThreads(KafkaStreams streams, TableSetting setting, Path folder) {
    this.streams = streams;
    this.wanted = wanted(setting, Runtime.getRuntime().availableProcessors());
    this.marker = folder.resolve("several-threads");
  }

  /**
   * One for each partition, and one for each of up to two stages of a single task. All rows pass
   * such a task, so it should not share its thread.
   */
  static int wanted(TableSetting setting, int cores) {
    List<Integer> tasks = setting.groups().stream().map(setting::tasks).toList();
    int widest = Collections.max(tasks);
    return widest == 1
        ? 1
        : Math.min(widest, Math.max(FEWEST_CORES, cores))
            + Math.min(2, Collections.frequency(tasks, 1));
  }

  /** Call it once the application has started. */
  void replaceKilled() {
    if (Files.exists(marker)) {
      grow();
    }
  }

  /** Adds as many of the threads that it lacks as the process can spare. From any thread. */
  synchronized void grow() {
    while (!closed && added < wanted - 1 && SPARE.tryAcquire()) {
      added++;
      try {
        Files.write(marker, new byte[0]);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      if (streams.addStreamThread().isEmpty()) {
        return;
      }
    }
  }

  /** Call it once the application has been closed. */
  synchronized void close() {
    closed = true;
    SPARE.release(added);
    added = 0;
    // If it stays, the next start only has its threads early.
    if (streams.state() == KafkaStreams.State.NOT_RUNNING) {
      marker.toFile().delete();
    }
  }
}

package dev.medallion.runtime.host;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.kafka.streams.KafkaStreams;

/**
 * The threads of one application. It starts with one, since each has three Kafka clients of its
 * own, and gets more when it has a backlog. It keeps them until it closes, which its keeper does
 * once they {@link #areUnused}.
 */
final class StreamThreads {
  /** So many are worth having on any machine, since they also take turns at waiting for Kafka. */
  private static final int FEWEST_CORES = 8;

  /** For what a thread's consumer has fetched, and its producer has not sent yet. */
  private static final long HEAP_FOR_EACH = 24 << 20;

  private static final Duration UNUSED_AFTER = Duration.ofMinutes(5);

  /** How many more all applications of this process may add. */
  static final Semaphore SPARE = new Semaphore(byHeap());

  private final KafkaStreams streams;
  private final int wanted;
  private final Semaphore spare;

  /**
   * There from the first added thread until the close. After a kill, only a thread of the same
   * number ends a dead one's transaction and takes its tasks without waiting for a timeout.
   */
  private final Path marker;

  private final AtomicInteger added = new AtomicInteger();
  private long lastProgress = -1;
  private Instant lastUsed = Instant.MIN;
  private boolean closed;

  /** {@code folder} is that of the application's state. */
  StreamThreads(KafkaStreams streams, TableSetting setting, Path folder, Semaphore spare) {
    this.spare = spare;
    this.streams = streams;
    this.wanted = wanted(setting, Runtime.getRuntime().availableProcessors());
    this.marker = folder.resolve("several-threads");
  }

  /**
   * In place of {@link #SPARE}, where tables take turns: as many as one table can use. When dozens
   * are awake, their first threads keep the cores busy.
   */
  static Semaphore spareForManyTables() {
    int cores = Math.max(FEWEST_CORES, Runtime.getRuntime().availableProcessors());
    return new Semaphore(Math.min(byHeap(), cores + 1));
  }

  private static int byHeap() {
    return (int) Math.min(Runtime.getRuntime().maxMemory() / HEAP_FOR_EACH, Short.MAX_VALUE);
  }

  /**
   * One for each partition, and one for each of up to two stages of a single task. All rows pass
   * such a task, so it should not share its thread.
   */
  private static int wanted(TableSetting setting, int cores) {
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
    while (!closed && added.get() < wanted - 1 && spare.tryAcquire()) {
      added.incrementAndGet();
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

  /**
   * Whether threads were added, and the application's progress has long stood still. For one
   * thread.
   */
  boolean areUnused(long progress, Instant now) {
    if (progress != lastProgress) {
      lastProgress = progress;
      lastUsed = now;
    }
    return added.get() > 0 && now.isAfter(lastUsed.plus(UNUSED_AFTER));
  }

  /** Call it once the application has been closed. */
  synchronized void close() {
    closed = true;
    spare.release(added.getAndSet(0));
    // If it stays, the next start only has its threads early.
    if (streams.state() == KafkaStreams.State.NOT_RUNNING) {
      marker.toFile().delete();
    }
  }
}

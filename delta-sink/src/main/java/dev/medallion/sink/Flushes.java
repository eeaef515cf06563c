package dev.medallion.sink;

import dev.medallion.runtime.kafka.Cluster;
import dev.medallion.runtime.kafka.Waiting;
import dev.medallion.schemas.MedallionException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import org.apache.kafka.common.TopicPartition;

/** The flushes that wait for one table. Its worker completes them, and any thread may add one. */
final class Flushes {
  /** Longer than a dead producer's transaction can hold up a reader. */
  private static final Duration NO_PROGRESS = Cluster.PATIENCE.multipliedBy(3);

  private final String topic;
  private final LongSupplier nanoTime;
  private final List<FlushRequest> open = new CopyOnWriteArrayList<>();
  private volatile long progressedAt;
  private volatile boolean writing;

  /** {@code nanoTime} leaves out the time for which the worker waits for a thread. */
  Flushes(String topic, LongSupplier nanoTime) {
    this.topic = topic;
    this.nanoTime = nanoTime;
  }

  FlushRequest add(Map<TopicPartition, Long> ends, FlushRequest.MidScan midScan) {
    FlushRequest flush =
        new FlushRequest(ends, System.nanoTime(), midScan, new CompletableFuture<>());
    progressed();
    open.add(flush);
    return flush;
  }

  /**
   * Waits for as long as the table makes progress, and gives the flush's result. {@code check} runs
   * meanwhile, and throws in order to give it up.
   */
  boolean await(FlushRequest flush, Runnable check) {
    try {
      while (true) {
        try {
          return flush.done().get(100, TimeUnit.MILLISECONDS);
        } catch (TimeoutException notYet) {
          check.run();
          failIfStalled();
        }
      }
    } catch (InterruptedException e) {
      throw Waiting.interrupted(e);
    } catch (ExecutionException e) {
      throw new IllegalStateException(e);
    } finally {
      open.remove(flush);
    }
  }

  List<FlushRequest> reachedBy(Map<TopicPartition, Long> positions) {
    return open.isEmpty()
        ? List.of()
        : open.stream().filter(flush -> flush.isReachedBy(positions)).toList();
  }

  boolean anyBeyond(Map<TopicPartition, Long> positions) {
    return !open.isEmpty() && open.stream().anyMatch(flush -> !flush.isReachedBy(positions));
  }

  boolean isEmpty() {
    return open.isEmpty();
  }

  void complete(List<FlushRequest> reached, boolean quarantined) {
    open.removeAll(reached);
    reached.forEach(flush -> flush.done().complete(quarantined));
  }

  /** Ends them all with the table left as it is. */
  void passOver() {
    complete(List.copyOf(open), false);
  }

  void progressed() {
    progressedAt = nanoTime.getAsLong();
  }

  /** A large rewrite reads no records, but is progress. The store bounds its own waits. */
  boolean whileWriting(BooleanSupplier work) {
    writing = true;
    try {
      return work.getAsBoolean();
    } finally {
      progressed();
      writing = false;
    }
  }

  private void failIfStalled() {
    if (!writing && nanoTime.getAsLong() - progressedAt > NO_PROGRESS.toNanos()) {
      throw new MedallionException(
          "Gave up after waiting %d s for topic %s to be read to its end. The broker is away, or an open transaction holds it up."
              .formatted(NO_PROGRESS.toSeconds(), topic));
    }
  }
}

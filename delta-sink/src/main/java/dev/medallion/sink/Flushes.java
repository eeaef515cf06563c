package dev.medallion.sink;

import dev.medallion.runtime.kafka.Waiting;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.kafka.common.TopicPartition;

/** The flushes that wait for one table. Its worker completes them, and any thread may add one. */
final class Flushes {
  private final List<FlushRequest> open = new CopyOnWriteArrayList<>();

  FlushRequest add(Map<TopicPartition, Long> ends, FlushRequest.MidScan midScan) {
    FlushRequest flush =
        new FlushRequest(ends, System.nanoTime(), midScan, new CompletableFuture<>());
    open.add(flush);
    return flush;
  }

  /** Gives the flush's result. {@code check} runs meanwhile, and throws in order to give it up. */
  boolean await(FlushRequest flush, Runnable check) {
    try {
      while (true) {
        try {
          return flush.done().get(100, TimeUnit.MILLISECONDS);
        } catch (TimeoutException notYet) {
          check.run();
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
}

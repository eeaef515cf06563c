package dev.medallion.watcher;

import dev.medallion.runtime.internal.Slots;
import dev.medallion.watcher.origin.Workers;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;

/** Runs the steps of many sources on few threads. Thread-safe. */
final class SourceThreads {
  /** How many sources load side by side in a single run, which bounds its memory. */
  private static final int SIDE_BY_SIDE = 4;

  private static final int BRIEF_STEPS = 8;
  private static final Duration BRIEF = Duration.ofSeconds(1);

  private final ExecutorService threads = Workers.pool("file-watcher");
  private final Slots loads = new Slots(SIDE_BY_SIDE);
  private final Slots steps;

  /** {@code neverIdle} sources wait on their threads, so they are not counted. */
  SourceThreads(int neverIdle) {
    this.steps = new Slots(BRIEF_STEPS + neverIdle);
  }

  Executor atOnce() {
    return threads;
  }

  /** For the sources of a single run: a few at a time, each to its end. */
  CompletableFuture<Void> load(Runnable work) {
    CompletableFuture<Void> done = new CompletableFuture<>();
    loads.request(slot -> start(work, slot::close, done));
    return done;
  }

  /**
   * A few at a time too, but one that takes long no longer counts. So a burst in all sources takes
   * few threads, and yet a slow source holds up no other.
   */
  CompletableFuture<Void> step(Runnable work) {
    CompletableFuture<Void> done = new CompletableFuture<>();
    steps.request(
        slot -> {
          slot.closeWithin(BRIEF);
          start(work, slot::close, done);
        });
    return done;
  }

  /** For a step that is known to take long. */
  CompletableFuture<Void> slowStep(Runnable work) {
    CompletableFuture<Void> done = new CompletableFuture<>();
    start(work, () -> {}, done);
    return done;
  }

  /** Interrupts all steps, and says whether they have ended in that time. */
  boolean stop(Duration patience) throws InterruptedException {
    threads.shutdownNow();
    return threads.awaitTermination(patience.toMillis(), TimeUnit.MILLISECONDS);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Its outcome is passed on.
  private void start(Runnable work, Runnable release, CompletableFuture<Void> done) {
    try {
      CompletableFuture.runAsync(work, threads)
          .whenComplete(
              (unused, failure) -> {
                release.run();
                if (failure == null) {
                  done.complete(null);
                } else {
                  done.completeExceptionally(failure);
                }
              });
    } catch (RejectedExecutionException stopped) {
      done.completeExceptionally(stopped);
      // On another thread, or each step that waits would fail deeper in this one's stack.
      CompletableFuture.runAsync(release);
    }
  }
}

package dev.medallion.watcher;

import dev.medallion.runtime.internal.Slots;
import dev.medallion.schemas.MedallionException;
import dev.medallion.watcher.origin.Workers;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/** Runs the steps of many sources on few threads. Thread-safe. */
final class SourceThreads {
  /** How many sources load side by side in a single run, which bounds its memory. */
  private static final int SIDE_BY_SIDE = 4;

  private static final int BRIEF_STEPS = 8;
  private static final Duration BRIEF = Duration.ofSeconds(1);

  private final ExecutorService threads = Workers.pool("file-watcher");
  private final Slots loads = new Slots(SIDE_BY_SIDE);
  private final Slots steps;
  private final List<SourceRunner> runners;
  private final BooleanSupplier stopping;

  /** A topic source waits for records on its thread, so each has a place of its own. */
  SourceThreads(List<SourceRunner> runners, int topicSources, BooleanSupplier stopping) {
    this.runners = runners;
    this.stopping = stopping;
    this.steps = new Slots(BRIEF_STEPS + topicSources);
  }

  Executor atOnce() {
    return threads;
  }

  /** Takes one step for each source, and waits for all. */
  void onEachSource(Consumer<SourceRunner> work) {
    awaitAll(runners.stream().map(runner -> step(() -> work.accept(runner))).toList());
  }

  /** For a single run: loads a few sources at a time, each to its end, and waits for all. */
  void loadEachOnce() {
    awaitAll(runners.stream().map(this::loadOnce).toList());
  }

  /** Takes each source's steps as they are due. The result completes only if one fails. */
  CompletableFuture<Void> keepLoading() {
    CompletableFuture<Void> failure = new CompletableFuture<>();
    runners.forEach(runner -> keepLoading(runner, failure));
    return failure;
  }

  /** Interrupts all steps, and says whether they have ended in that time. */
  boolean stop(Duration patience) throws InterruptedException {
    threads.shutdownNow();
    return threads.awaitTermination(patience.toMillis(), TimeUnit.MILLISECONDS);
  }

  private CompletableFuture<Void> loadOnce(SourceRunner runner) {
    Runnable work =
        () -> {
          try (runner) {
            runner.loadOnce();
          }
        };
    CompletableFuture<Void> done = new CompletableFuture<>();
    loads.request(slot -> start(work, slot::close, done));
    return done;
  }

  /** A source in trouble may be slow at every step, so it takes no place from the others. */
  @SuppressWarnings("FutureReturnValueIgnored") // Their failures go to failure.
  private void keepLoading(SourceRunner runner, CompletableFuture<Void> failure) {
    if (stopping.getAsBoolean()) {
      return;
    }
    Runnable work =
        () -> {
          CompletableFuture<Void> due;
          try {
            due = runner.step();
          } catch (RuntimeException | Error e) {
            runner.close();
            throw e;
          }
          if (stopping.getAsBoolean()) {
            runner.close();
          }
          due.thenRun(() -> keepLoading(runner, failure));
        };
    (runner.trouble().isPresent() ? stepWithoutSlot(work) : step(work))
        .exceptionally(
            cause -> {
              failure.completeExceptionally(cause);
              return null;
            });
  }

  /**
   * Only a few steps run at a time, but one that takes long no longer counts. So a burst in all
   * sources takes few threads, and yet a slow source holds up no other.
   */
  private CompletableFuture<Void> step(Runnable work) {
    CompletableFuture<Void> done = new CompletableFuture<>();
    steps.request(
        slot -> {
          slot.closeWithin(BRIEF);
          start(work, slot::close, done);
        });
    return done;
  }

  private CompletableFuture<Void> stepWithoutSlot(Runnable work) {
    CompletableFuture<Void> done = new CompletableFuture<>();
    start(work, () -> {}, done);
    return done;
  }

  /** Lets all finish, then fails with one line for each distinct failure. */
  private static void awaitAll(List<CompletableFuture<Void>> steps) {
    Map<String, RuntimeException> failures = new LinkedHashMap<>();
    for (CompletableFuture<Void> step : steps) {
      try {
        step.join();
      } catch (CompletionException e) {
        RuntimeException failure = Workers.unchecked(e);
        failures.putIfAbsent(String.valueOf(failure.getMessage()), failure);
      }
    }
    for (RuntimeException failure : failures.values()) {
      if (failures.size() == 1 || !FaultBackoff.mayPass(failure)) {
        throw failure;
      }
    }
    if (!failures.isEmpty()) {
      throw new MedallionException(
          String.join("\n", failures.keySet()), failures.values().iterator().next());
    }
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

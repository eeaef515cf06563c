package dev.medallion.cli.run;

import dev.medallion.runtime.internal.Retry;
import dev.medallion.runtime.kafka.Waiting;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The threads of one run. The first failure of any of them ends the run. */
final class WorkerThreads {
  private static final Logger LOG = LoggerFactory.getLogger(WorkerThreads.class);
  private static final Duration STOPPING = Duration.ofSeconds(6);

  private final List<Thread> threads = new CopyOnWriteArrayList<>();
  private final CompletableFuture<Void> ended = new CompletableFuture<>();

  private final @Nullable WorkerThreads parent;

  WorkerThreads() {
    this(null);
  }

  private WorkerThreads(@Nullable WorkerThreads parent) {
    this.parent = parent;
  }

  /**
   * Threads that end with these, and whose failure ends these, but that can also be ended alone.
   */
  @SuppressWarnings("FutureReturnValueIgnored") // It only passes the end on.
  WorkerThreads part() {
    WorkerThreads part = new WorkerThreads(this);
    ended.whenComplete(
        (unused, failure) -> {
          if (failure == null) {
            part.end();
          } else {
            part.ended.completeExceptionally(failure);
          }
        });
    return part;
  }

  /** The result completes when the work does, and never if it fails. */
  CompletableFuture<Void> start(String name, Runnable work) {
    CompletableFuture<Void> done = new CompletableFuture<>();
    background(
        name,
        () -> {
          work.run();
          done.complete(null);
        });
    return done;
  }

  void background(String name, Runnable work) {
    Thread thread = new Thread(work, "medallion-" + name);
    thread.setDaemon(true);
    thread.setUncaughtExceptionHandler((unused, failure) -> fail(failure));
    add(thread);
    if (parent != null) {
      parent.add(thread);
    }
    thread.start();
  }

  private void add(Thread thread) {
    threads.removeIf(each -> each.getState() == Thread.State.TERMINATED);
    threads.add(thread);
  }

  /** Takes a brief step once some work is done, with no thread waiting for that. */
  @SuppressWarnings("FutureReturnValueIgnored") // A failure ends the run.
  void after(CompletableFuture<?> work, Runnable step) {
    work.thenRun(step)
        .exceptionally(
            failure -> {
              fail(Objects.requireNonNullElse(failure.getCause(), failure));
              return null;
            });
  }

  /**
   * Does a chore until the run ends, with a pause after each turn. Its failures are only logged.
   */
  void repeat(String name, Duration rest, Runnable chore) {
    repeat(name, rest, chore, () -> {});
  }

  /** The same, and then {@code last}, for which {@link #join} waits. */
  void repeat(String name, Duration rest, Runnable chore, Runnable last) {
    background(
        name,
        () -> {
          int failures = 0;
          do {
            failures = attempt(chore) ? 0 : failures + 1;
          } while (pause(failures == 0 ? rest : Retry.backoff(failures)));
          attempt(last);
        });
  }

  /** Logs a failure that must not end the run, and says whether there was none. */
  static boolean attempt(Runnable chore) {
    try {
      chore.run();
      return true;
    } catch (RuntimeException e) {
      LOG.warn("The run goes on without it", e);
      return false;
    }
  }

  /** Does work that may block for long on a worker, so that the end of the run need not wait. */
  <T> T call(String name, Supplier<T> work) {
    CompletableFuture<T> result = new CompletableFuture<>();
    await(start(name, () -> result.complete(work.get())));
    if (!result.isDone()) {
      throw new Stopped();
    }
    return result.join();
  }

  /** Ends the run with this failure, unless it has ended. */
  void fail(Throwable failure) {
    if (parent != null && !hasEnded()) {
      parent.fail(failure);
    }
    ended.completeExceptionally(failure);
  }

  /** Asks every worker to finish. */
  void end() {
    ended.complete(null);
  }

  boolean hasEnded() {
    return ended.isDone();
  }

  /** Waits for a while, and says whether the run goes on. */
  boolean pause(Duration time) {
    try {
      ended.get(time.toMillis(), TimeUnit.MILLISECONDS);
    } catch (TimeoutException goesOn) {
      return true;
    } catch (ExecutionException reportedByAwait) {
      return false;
    } catch (InterruptedException e) {
      throw Waiting.interrupted(e);
    }
    return false;
  }

  /** Waits for the end of the run, whatever its cause. */
  void awaitEnd() {
    ended.exceptionally(reportedByAwait -> null).join();
  }

  /** Waits for some work or for the end of the run, and throws a worker's failure. */
  void await(CompletableFuture<?> work) {
    try {
      CompletableFuture.anyOf(ended, work).join();
    } catch (CompletionException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw e.getCause() instanceof RuntimeException failure ? failure : e;
    }
  }

  /**
   * Gives the threads a few seconds. What one has not committed by then is done again next time.
   */
  void join() {
    long deadline = System.nanoTime() + STOPPING.toNanos();
    try {
      for (Thread thread : threads) {
        TimeUnit.NANOSECONDS.timedJoin(thread, deadline - System.nanoTime());
      }
    } catch (InterruptedException e) {
      throw Waiting.interrupted(e);
    }
  }
}

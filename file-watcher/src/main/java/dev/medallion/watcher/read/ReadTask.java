package dev.medallion.watcher.read;

import dev.medallion.runtime.kafka.Waiting;
import java.io.IOException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * A piece of a large file's work, on the threads that all sources share. Each takes milliseconds
 * and waits for no other, so one file cannot hold up another.
 */
final class ReadTask<T> {
  /** The thread that sends a file's rows cannot keep up with more. */
  static final int THREADS = Math.min(Runtime.getRuntime().availableProcessors(), 16);

  private static final ThreadPoolExecutor POOL = newPool();

  @FunctionalInterface
  interface Work<T> {
    T run() throws Refusal, IOException;
  }

  private final FutureTask<T> future;

  private ReadTask(Work<T> work) {
    this.future = new FutureTask<>(work::run);
  }

  static <T> ReadTask<T> start(Work<T> work) {
    ReadTask<T> task = new ReadTask<>(work);
    POOL.execute(task::run);
    return task;
  }

  /** Waits for the work, and throws what it threw. */
  T result() throws Refusal, IOException {
    try {
      return future.get();
    } catch (InterruptedException e) {
      throw Waiting.interrupted(e);
    } catch (ExecutionException e) {
      if (e.getCause() instanceof Refusal refusal) {
        throw refusal;
      }
      if (e.getCause() instanceof IOException failure) {
        throw failure;
      }
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw e.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(e);
    }
  }

  /** Waits for the work if it is running, so that what it reads from can then be closed. */
  synchronized void cancel() {
    future.cancel(false);
  }

  private synchronized void run() {
    future.run();
  }

  private static ThreadPoolExecutor newPool() {
    AtomicInteger started = new AtomicInteger();
    ThreadPoolExecutor pool =
        new ThreadPoolExecutor(
            THREADS,
            THREADS,
            10,
            TimeUnit.SECONDS,
            new LinkedBlockingQueue<>(),
            task -> {
              Thread thread = new Thread(task, "file-watcher-read-" + started.incrementAndGet());
              thread.setDaemon(true);
              return thread;
            });
    pool.allowCoreThreadTimeOut(true);
    return pool;
  }
}

package dev.medallion.sink;

import java.time.Duration;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Runs any number of tasks on a bounded number of threads, first come first served. A task works
 * for a turn, and then sleeps until it is woken or its time is up. It may wait on its thread only
 * while no other task needs one, so tasks that wait for each other cannot deadlock. Thread-safe.
 */
final class WorkerPool {
  /** For a task that has nothing to do until it is woken. */
  static final Duration UNTIL_WOKEN = Duration.ofDays(1);

  /** What a task does. No two of its turns overlap, but each may be on another thread. */
  interface Work {
    /** Gives how long to sleep. With zero it has another turn, after those that wait for one. */
    Duration takeTurn();

    /** Ends the current or the next wait within a turn. It is called from other threads. */
    void stopWaiting();
  }

  private final int size;
  private final ThreadPoolExecutor threads;
  private final ScheduledThreadPoolExecutor alarms;
  private final Set<Task> idling = new HashSet<>();
  private int tasks;

  /** The tasks that have a thread or wait for one. */
  private int awake;

  WorkerPool(int size) {
    this.size = size;
    ThreadPoolExecutor.DiscardPolicy onceStopped = new ThreadPoolExecutor.DiscardPolicy();
    threads =
        new ThreadPoolExecutor(
            size,
            size,
            0,
            TimeUnit.SECONDS,
            new LinkedBlockingQueue<>(),
            daemons("sink"),
            onceStopped);
    alarms = new ScheduledThreadPoolExecutor(1, daemons("sink-alarms"), onceStopped);
    alarms.setRemoveOnCancelPolicy(true);
  }

  /** The task sleeps until it is first woken. During its turns its thread has this name. */
  synchronized Task add(String name, Work work) {
    tasks++;
    return new Task(name, work);
  }

  /** Interrupts the turns under way, and starts no more. Waits only so long for them to end. */
  void stop(Duration patience) {
    alarms.shutdownNow();
    threads.shutdownNow();
    try {
      threads.awaitTermination(patience.toNanos(), TimeUnit.NANOSECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  static ThreadFactory daemons(String name) {
    return work -> {
      Thread thread = new Thread(work, name);
      thread.setDaemon(true);
      return thread;
    };
  }

  /** One task's place in the pool. The pool's lock guards its fields. */
  final class Task {
    private final String name;
    private final Work work;
    private boolean asleep = true;
    private boolean wokenInTurn;
    private @Nullable Future<?> alarm;
    private @Nullable Long queuedSince;
    private long queuedNanos;

    private Task(String name, Work work) {
      this.name = name;
      this.work = work;
    }

    /** Sees to it that a turn starts after this call, or that one under way looks again. */
    void wake() {
      synchronized (WorkerPool.this) {
        if (!asleep) {
          wokenInTurn = true;
          work.stopWaiting();
          return;
        }
        asleep = false;
        awake++;
        Optional.ofNullable(alarm).ifPresent(set -> set.cancel(false));
        enqueue();
        if (othersWait()) {
          idling.forEach(task -> task.work.stopWaiting());
          idling.clear();
        }
      }
    }

    /** Whether there are so few tasks that none ever waits for a thread. */
    boolean hasOwnThread() {
      synchronized (WorkerPool.this) {
        return tasks <= size;
      }
    }

    /** Whether a task waits for a thread. A turn should then end soon. */
    boolean othersWait() {
      synchronized (WorkerPool.this) {
        return awake > size;
      }
    }

    /**
     * Runs a wait that {@link Work#stopWaiting} ends as soon as another task needs the thread.
     * False, without running it, if one already does.
     */
    boolean idle(Runnable wait) {
      synchronized (WorkerPool.this) {
        if (othersWait()) {
          return false;
        }
        idling.add(this);
      }
      try {
        wait.run();
        return true;
      } finally {
        synchronized (WorkerPool.this) {
          idling.remove(this);
        }
      }
    }

    /** As {@link System#nanoTime}, by a clock that stands still while it waits for a thread. */
    long nanoTime() {
      synchronized (WorkerPool.this) {
        return (queuedSince == null ? System.nanoTime() : queuedSince) - queuedNanos;
      }
    }

    private void enqueue() {
      queuedSince = System.nanoTime();
      threads.execute(this::run);
    }

    private void run() {
      synchronized (WorkerPool.this) {
        queuedNanos = System.nanoTime() - nanoTime();
        queuedSince = null;
        wokenInTurn = false;
      }
      Thread.currentThread().setName(name);
      Duration sleep = work.takeTurn();
      synchronized (WorkerPool.this) {
        if (wokenInTurn || sleep.isZero()) {
          enqueue();
        } else {
          asleep = true;
          awake--;
          alarm = alarms.schedule(this::wake, sleep.toNanos(), TimeUnit.NANOSECONDS);
        }
      }
    }
  }
}

package dev.medallion.runtime.internal;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/**
 * Bounds how much work goes on at once. Unlike with a semaphore, those who wait need no thread, and
 * holders can see that their slots are wanted. First come, first served. Thread-safe.
 */
public final class Slots {
  /** One slot, until it is first closed. */
  public final class Slot implements AutoCloseable {
    private final CompletableFuture<Void> closing = new CompletableFuture<>();
    private boolean promised;
    private boolean closed;

    private Slot() {}

    /**
     * Promises to close this soon, if a slot is wanted. So one waiter makes one idle holder leave,
     * and not all.
     */
    public boolean promiseIfWanted() {
      synchronized (Slots.this) {
        if (!promised && areWanted()) {
          promised = true;
          aboutToBeFree++;
        }
        return promised;
      }
    }

    /** For work that should hold up others only so long. */
    @SuppressWarnings("FutureReturnValueIgnored") // Closing does not fail.
    public void closeWithin(Duration longest) {
      closing
          .completeOnTimeout(null, longest.toMillis(), TimeUnit.MILLISECONDS)
          .thenRun(this::close);
    }

    @Override
    public void close() {
      closing.complete(null);
      Consumer<Slot> next;
      synchronized (Slots.this) {
        if (closed) {
          return;
        }
        closed = true;
        aboutToBeFree -= promised ? 1 : 0;
        next = waiting.poll();
        if (next == null) {
          free++;
          return;
        }
      }
      next.accept(new Slot());
    }
  }

  private final Queue<Consumer<Slot>> waiting = new ArrayDeque<>();
  private int free;
  private int aboutToBeFree;

  public Slots(int count) {
    this.free = count;
  }

  /** {@code holder} must be brief: it runs on this thread, or on the one that frees a slot. */
  public void request(Consumer<Slot> holder) {
    synchronized (this) {
      if (free == 0) {
        waiting.add(holder);
        return;
      }
      free--;
    }
    holder.accept(new Slot());
  }

  public synchronized boolean haveRoom() {
    return free > 0;
  }

  /** Whether more wait than have been promised a slot. */
  public synchronized boolean areWanted() {
    return waiting.size() > aboutToBeFree;
  }
}

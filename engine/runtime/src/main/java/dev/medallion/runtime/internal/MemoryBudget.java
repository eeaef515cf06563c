package dev.medallion.runtime.internal;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The heap that all buffers and caches of a process share. Each has an {@link Allowance}, tells it
 * the real bytes that it holds, and writes out or evicts when that says it is full. Nobody waits
 * for memory, so no two threads can hold each other up.
 *
 * <p>While the budget has room, a buffer may grow to its own ceiling. Once it is spent, those that
 * hold more than half an equal share are full. So together they stay within one and a half times
 * the budget, plus the last row that each has taken.
 */
public final class MemoryBudget {
  /** The rest of the heap is for Kafka's clients and broker, the rows in hand, and garbage. */
  public static final MemoryBudget PROCESS = new MemoryBudget(Runtime.getRuntime().maxMemory() / 4);

  /** Allowances are counted in whole pages, so that most rows touch nothing shared. */
  private static final long PAGE = 64 << 10;

  private final long total;
  private final AtomicLong used = new AtomicLong();
  private final AtomicInteger holders = new AtomicInteger();

  public MemoryBudget(long total) {
    this.total = total;
  }

  public long total() {
    return total;
  }

  /** The bytes that all allowances hold, each rounded up to a page. */
  public long used() {
    return used.get();
  }

  /** For one buffer or cache, which gains nothing from holding more than {@code ceiling} bytes. */
  public Allowance allow(long ceiling) {
    return new Allowance(Math.min(ceiling, total));
  }

  /** One buffer's part of the budget, for one thread at a time. Clear it with its buffer. */
  public final class Allowance {
    private final long ceiling;
    private long held;
    private long counted;

    private Allowance(long ceiling) {
      this.ceiling = ceiling;
    }

    /** The buffer has grown by so many bytes, or shrunk if they are negative. */
    public void add(long bytes) {
      set(held + bytes);
    }

    /** The buffer now holds so many bytes. */
    public void set(long bytes) {
      held = bytes;
      long rounded = (bytes + PAGE - 1) / PAGE * PAGE;
      if (rounded != counted) {
        used.addAndGet(rounded - counted);
        holders.addAndGet(Long.signum(rounded) - Long.signum(counted));
        counted = rounded;
      }
    }

    public void clear() {
      set(0);
    }

    public long held() {
      return held;
    }

    /** Whether the buffer must give memory back before it takes more. Cheap enough for each row. */
    public boolean isFull() {
      return held >= ceiling
          || (held > 0 && used.get() > total && held > total / 2 / Math.max(1, holders.get()));
    }
  }
}

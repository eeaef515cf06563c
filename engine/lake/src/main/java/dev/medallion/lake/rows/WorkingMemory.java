package dev.medallion.lake.rows;

import dev.medallion.runtime.internal.MemoryBudget;
import dev.medallion.runtime.kafka.Waiting;
import java.io.IOException;
import java.util.concurrent.Semaphore;

/**
 * The memory that it takes to decode or encode one row group. Unlike a buffer, it cannot be given
 * back early, so threads take turns when they would need too much together. Such work uses only the
 * processor and local files, so it always ends. An instance is for one thread.
 */
final class WorkingMemory {
  private static final int KIB = 1024;
  private static final int ALL_KIB = (int) (MemoryBudget.PROCESS.total() * 2 / 3 / KIB);

  /** An unfair semaphore, so that a small commit can overtake large work that is waiting. */
  private static final Semaphore FREE_KIB = new Semaphore(ALL_KIB);

  @FunctionalInterface
  interface Work<T> {
    T run() throws IOException;
  }

  private final MemoryBudget.Allowance memory = MemoryBudget.PROCESS.allow(Long.MAX_VALUE);

  /**
   * Runs the work once this many bytes are free. A nested call does not wait, since two threads
   * that each hold some memory could deadlock.
   */
  <T> T using(long bytes, Work<T> work) throws IOException {
    if (memory.held() > 0) {
      return work.run();
    }
    int kib = (int) Math.min(bytes / KIB + 1, ALL_KIB);
    try {
      FREE_KIB.acquire(kib);
    } catch (InterruptedException e) {
      throw Waiting.interrupted(e);
    }
    try {
      memory.set((long) kib * KIB);
      return work.run();
    } finally {
      memory.clear();
      FREE_KIB.release(kib);
    }
  }
}

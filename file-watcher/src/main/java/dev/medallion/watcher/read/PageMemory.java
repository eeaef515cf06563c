package dev.medallion.watcher.read;

import dev.medallion.runtime.internal.MemoryBudget;

/**
 * Counts the Parquet pages that one pass holds: a dictionary and a data page for each column. None
 * can be given back while rows are read, so the process's other buffers make room for them.
 */
final class PageMemory {
  /** The budget is a quarter of the heap. Past this, any thread may be the one that runs out. */
  private static final int MOST_BUDGETS = 3;

  private final MemoryBudget.Allowance held;
  private final long most;

  PageMemory(MemoryBudget budget) {
    this.held = budget.allow(budget.total());
    this.most = MOST_BUDGETS * budget.total();
  }

  /** Call it before a page is read. {@code bytes} is less that of any page which it replaces. */
  void add(long bytes) throws Damage {
    if (held.held() + bytes > most) {
      throw new Damage(
          ("one page of each column takes more than %d MiB, too much for the heap. Write the file"
                  + " with smaller pages or fewer columns.")
              .formatted(most >> 20));
    }
    held.add(bytes);
  }

  void clear() {
    held.clear();
  }
}

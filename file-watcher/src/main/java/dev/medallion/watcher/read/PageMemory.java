package dev.medallion.watcher.read;

import dev.medallion.runtime.internal.MemoryBudget;
import dev.medallion.watcher.read.internal.MalformedContent;

/**
 * Counts the Parquet pages that one pass holds: a dictionary and a data page for each column. They
 * cannot be freed while rows are read, so they count against the memory budget and other buffers
 * flush to make room.
 */
final class PageMemory {
  /**
   * Pages may take three times the budget, which is three quarters of the heap. Beyond that the
   * file is refused, before some other thread runs out of memory.
   */
  private static final int MOST_BUDGETS = 3;

  private final MemoryBudget.Allowance held;
  private final long most;

  /** For one of so many slices of a file's columns. */
  PageMemory(MemoryBudget budget, int slices) {
    this.held = budget.allow(budget.total());
    this.most = MOST_BUDGETS * budget.total() / slices;
  }

  /**
   * Call it before a page is read, with the page's size minus that of the page which it replaces.
   */
  void add(long bytes) throws MalformedContent {
    if (held.held() + bytes > most) {
      throw new MalformedContent(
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

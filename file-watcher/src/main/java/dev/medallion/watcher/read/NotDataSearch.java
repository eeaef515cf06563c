package dev.medallion.watcher.read;

import dev.medallion.watcher.read.TextFile.Cursor;
import dev.medallion.watcher.read.internal.layout.ColumnSums;
import java.io.Closeable;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * What a {@link RowScreen} needs to know beyond the rows that it holds. That takes another reading
 * of the file, which only a file with a likely total or {@code skip_footer} pays for. One search
 * serves all passes over a file, one at a time.
 */
final class NotDataSearch implements Closeable {
  private record Summed(long after, long upTo, ColumnSums sums) {}

  private final TextFile file;
  private final Settings settings;
  private @Nullable Cursor cursor;
  private long position;
  private @Nullable Summed last;
  private long rows = -1;

  NotDataSearch(TextFile file, Settings settings) {
    this.file = file;
    this.settings = settings;
  }

  Settings settings() {
    return settings;
  }

  /** The sums of the rows after one number and up to another. Within a pass these only rise. */
  ColumnSums sums(long after, long upTo) throws Refusal, IOException {
    if (last == null || last.after != after || last.upTo != upTo) {
      cursor = cursor == null ? file.open() : cursor;
      ColumnSums sums = new ColumnSums();
      while (position < upTo) {
        Fields row = cursor.next();
        if (row == null) {
          throw Refusal.changedAt(position + 1);
        }
        if (++position > after) {
          sums.add(row.toLine(false));
        }
      }
      last = new Summed(after, upTo, sums);
    }
    return last.sums;
  }

  /** Whether any rows have been added up. */
  boolean hasSummed() {
    return last != null;
  }

  long rows() throws Refusal, IOException {
    if (rows < 0) {
      long counted = 0;
      try (Cursor all = file.open()) {
        while (all.next() != null) {
          counted++;
        }
      }
      rows = counted;
    }
    return rows;
  }

  /** Ends a pass. */
  @Override
  public void close() throws IOException {
    Cursor open = cursor;
    cursor = null;
    position = 0;
    if (open != null) {
      open.close();
    }
  }
}

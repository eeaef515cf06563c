package dev.medallion.runtime.host;

import dev.medallion.runtime.internal.Retry;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The faults that one table has had in a row. One thread writes them, and any may read the last.
 */
final class TableFaults {
  private volatile @Nullable String last;
  private int inARow;

  /** When the table first worked again after the last fault. */
  private @Nullable Instant workingSince;

  /** Returns how long to wait before the next start. */
  Duration add(String message) {
    last = message;
    workingSince = null;
    return Retry.backoff(inARow++);
  }

  /**
   * Call it whenever the table is found ready. Only a while without a fault shows that the last one
   * has passed. That while may span several starts, since a table that takes turns has short ones.
   */
  void worksAt(Instant now) {
    if (workingSince == null) {
      workingSince = now;
    } else if (now.isAfter(workingSince.plus(Retry.LONGEST_BACKOFF))) {
      forget();
    }
  }

  void forget() {
    inARow = 0;
    last = null;
  }

  Optional<String> last() {
    return Optional.ofNullable(last);
  }

  int inARow() {
    return inARow;
  }
}

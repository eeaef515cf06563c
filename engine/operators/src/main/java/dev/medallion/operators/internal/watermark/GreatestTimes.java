package dev.medallion.operators.internal.watermark;

import dev.medallion.operators.internal.row.RowChange;
import dev.medallion.operators.internal.state.Bytes;
import dev.medallion.operators.internal.state.PrefixedStore;
import dev.medallion.schemas.wire.SortedKeys;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The greatest time seen before each scan. Only the scans that raised it are kept, so scans may be
 * seen in any order.
 */
final class GreatestTimes {
  /** Rows from before the oldest of these are never late. */
  private static final int SCANS_KEPT = 10_000;

  private final PrefixedStore store;
  private final TreeMap<Long, Long> raised = new TreeMap<>();
  private final Set<Long> unstored = new HashSet<>();
  private long scan = Long.MIN_VALUE;
  private long beforeScan = RowChange.NEVER;
  private long withScan = RowChange.NEVER;

  GreatestTimes(PrefixedStore store) {
    this.store = store;
    store.forEach(
        Bytes.NONE,
        (key, value) ->
            raised.put(SortedKeys.fromSortable(key, 0), SortedKeys.fromSortable(value, 0)));
  }

  /** {@link RowChange#NEVER} when no earlier scan had a time. */
  long before(long other) {
    switchToScan(other);
    return beforeScan;
  }

  void see(long inScan, long time) {
    switchToScan(inScan);
    withScan = Math.max(withScan, time);
  }

  void flush() {
    settle();
    for (long changed : unstored) {
      byte[] key = SortedKeys.sortable(changed);
      Long time = raised.get(changed);
      if (time == null) {
        store.delete(key);
      } else {
        store.put(key, SortedKeys.sortable(time));
      }
    }
    unstored.clear();
  }

  private void switchToScan(long other) {
    if (other != scan) {
      settle();
      scan = other;
      beforeScan = timeOf(raised.lowerEntry(other));
      withScan = timeOf(raised.floorEntry(other));
    }
  }

  private void settle() {
    if (withScan <= timeOf(raised.floorEntry(scan))) {
      return;
    }
    raised.put(scan, withScan);
    unstored.add(scan);
    for (Map.Entry<Long, Long> later = raised.higherEntry(scan);
        later != null && later.getValue() <= withScan;
        later = raised.higherEntry(scan)) {
      forget(later.getKey());
    }
    if (raised.size() > SCANS_KEPT) {
      forget(raised.firstKey());
    }
  }

  private void forget(long old) {
    raised.remove(old);
    unstored.add(old);
  }

  private static long timeOf(Map.@Nullable Entry<Long, Long> entry) {
    return entry == null ? RowChange.NEVER : entry.getValue();
  }
}

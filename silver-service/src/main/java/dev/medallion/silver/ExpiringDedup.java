package dev.medallion.silver;

import dev.medallion.schemas.wire.Change;
import dev.medallion.schemas.wire.SortedKeys;
import java.time.Duration;
import java.util.Arrays;

/**
 * {@code dedup.within} of rows that are never taken back. A row is a duplicate if an equal one that
 * stayed was ingested less than that long before. Time is the rows' own, so a replay does the same.
 */
final class ExpiringDedup implements Dedup {
  /** Entries removed in one commit beyond those that it added, so that none takes long. */
  private static final int BACKLOG_STEP = 10_000;

  private final long within;
  private final Verdicts verdicts;
  private final Shelf firstSeen;
  private final Shelf byTime;
  private long newest = Long.MIN_VALUE;
  private byte[] sweptTo = Bytes.NONE;
  private int added;

  ExpiringDedup(Job job, Duration within, Verdicts verdicts) {
    this.within = Dedup.micros(within);
    this.verdicts = verdicts;
    firstSeen = job.shelf(Space.FIRST_SEEN);
    byTime = job.shelf(Space.EXPIRY);
  }

  @Override
  public void add(Program row, byte[] ticket) {
    byte[] fingerprint = row.fingerprint().toBytes();
    long time = row.ingestedAt();
    byte[] first = firstSeen.get(fingerprint);
    if (first != null && Math.abs(time - SortedKeys.fromSortable(first, 0)) < within) {
      verdicts.countDuplicate(1);
      return;
    }
    verdicts.carryOut(Change.INSERT, row.judge(ticket), ticket);
    if (first != null) {
      byTime.delete(Bytes.join(first, fingerprint));
    }
    byte[] entry = Bytes.join(SortedKeys.sortable(time), fingerprint);
    firstSeen.put(fingerprint, SortedKeys.sortable(time));
    byTime.put(entry, Bytes.NONE);
    if (Arrays.compareUnsigned(entry, sweptTo) < 0) {
      sweptTo = entry;
    }
    newest = Math.max(newest, time);
    added++;
  }

  /** Entries stay for twice the span, since one input of a union may be read behind another. */
  @Override
  public void flush() {
    if (added == 0) {
      return;
    }
    byte[] horizon = SortedKeys.sortable(newest - 2 * within);
    byTime.scan(
        sweptTo,
        horizon,
        (old, nothing) -> {
          byTime.delete(old);
          firstSeen.delete(Bytes.from(old, Long.BYTES));
          sweptTo = old;
          return --added > -BACKLOG_STEP;
        });
    added = 0;
  }
}

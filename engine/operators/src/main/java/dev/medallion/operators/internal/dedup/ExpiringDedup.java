package dev.medallion.operators.internal.dedup;

import dev.medallion.operators.internal.core.Operator;
import dev.medallion.operators.internal.core.OperatorContext;
import dev.medallion.operators.internal.key.Fingerprint;
import dev.medallion.operators.internal.row.Counter;
import dev.medallion.operators.internal.row.RowChange;
import dev.medallion.operators.internal.state.Bytes;
import dev.medallion.operators.internal.state.KeyPrefix;
import dev.medallion.operators.internal.state.PrefixedStore;
import dev.medallion.operators.internal.undo.RowAccount;
import dev.medallion.runtime.meta.Counters;
import dev.medallion.schemas.wire.SortedKeys;
import java.time.Duration;
import java.util.Arrays;

/**
 * {@code dedup.within} of rows that are never taken back. A row is a duplicate if an equal one that
 * stayed was ingested less than that long before. Time is the rows' own, so a replay does the same.
 */
final class ExpiringDedup implements Deduplicator {
  /** Entries removed in one commit beyond those that it added, so that none takes long. */
  private static final int BACKLOG_STEP = 10_000;

  private final long within;
  private final RowAccount account;
  private final Counter duplicates;
  private final Operator next;
  private final PrefixedStore firstSeen;
  private final PrefixedStore byTime;
  private long newest = Long.MIN_VALUE;
  private byte[] sweptTo = Bytes.NONE;
  private int added;

  ExpiringDedup(OperatorContext context, Duration within, Operator next) {
    this.within = Deduplicator.micros(within);
    this.next = next;
    account = context.account();
    duplicates = context.counter(Counters.DUPLICATES);
    firstSeen = context.store(KeyPrefix.FIRST_SEEN);
    byTime = context.store(KeyPrefix.EXPIRY);
  }

  @Override
  public void add(RowChange row, Fingerprint hash, long time) {
    byte[] fingerprint = hash.toBytes();
    byte[] first = firstSeen.get(fingerprint);
    if (first != null && Math.abs(time - SortedKeys.fromSortable(first, 0)) < within) {
      account.countUnder(duplicates, 1);
      return;
    }
    next.accept(row);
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

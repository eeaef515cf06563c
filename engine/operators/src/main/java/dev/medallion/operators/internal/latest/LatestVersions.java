package dev.medallion.operators.internal.latest;

import dev.medallion.operators.internal.core.OperatorContext;
import dev.medallion.operators.internal.row.RowVersion;
import dev.medallion.operators.internal.state.Bytes;
import dev.medallion.operators.internal.state.KeyPrefix;
import dev.medallion.operators.internal.state.PrefixedStore;
import dev.medallion.operators.internal.state.WriteBuffer;
import dev.medallion.operators.internal.versions.VersionStore;
import dev.medallion.schemas.wire.AvroOutput;
import dev.medallion.schemas.wire.Change;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Shows the version of each key with the greatest rank, unless that one is a delete. A delete stays
 * stored, so an older version that comes later loses to it.
 */
final class LatestVersions extends VersionStore {

  private final WriteBuffer winners;
  private final PagedWinners paged;
  private final PrefixedStore runnersUp;
  private final boolean keepsRunnersUp;
  private final AvroOutput buffer = new AvroOutput();

  LatestVersions(OperatorContext context, boolean keepsRunnersUp) {
    super(context);
    winners = new WriteBuffer(context.store(KeyPrefix.WINNERS));
    paged = new PagedWinners(context.store(KeyPrefix.PAGED_WINNERS));
    runnersUp = context.store(KeyPrefix.RUNNERS_UP);
    this.keepsRunnersUp = keepsRunnersUp;
  }

  @Override
  protected void apply(Change change, RowVersion version) {
    byte[] single = winners.get(version.key());
    // BatchedVersions left pages if it ran this table before a change feed or watermark was added.
    byte[] stored = single == null ? paged.get(version.key()) : single;
    RowVersion winner = stored == null ? null : RowVersion.fromStored(version.key(), stored);
    int order = winner == null ? 1 : Arrays.compareUnsigned(version.rank(), winner.rank());
    if (!change.adds()) {
      takeBack(change, version, order == 0 ? winner : null);
    } else if (order <= 0) {
      keepAsRunnerUp(version);
    } else {
      if (winner != null) {
        keepAsRunnerUp(winner);
      }
      winners.put(version.key(), stored(version));
      show(change, version, shown(winner), shown(version));
    }
  }

  @Override
  public void flush() {
    winners.flush();
    paged.flush();
  }

  @Override
  public void close() {
    winners.discard();
    paged.discard();
  }

  private void takeBack(Change change, RowVersion version, @Nullable RowVersion asWinner) {
    if (asWinner == null) {
      runnersUp.delete(version.place());
      return;
    }
    PrefixedStore.Entry next = runnersUp.last(version.key(), version.place());
    RowVersion successor = null;
    if (next != null) {
      runnersUp.delete(next.key());
      successor = RowVersion.fromStored(version.key(), next.value());
    }
    winners.put(version.key(), next == null ? null : next.value());
    show(change, version, shown(asWinner), shown(successor));
  }

  private void keepAsRunnerUp(RowVersion version) {
    if (keepsRunnersUp) {
      runnersUp.put(version.place(), stored(version));
    }
  }

  private byte[] stored(RowVersion version) {
    return asKept(version).toStored(buffer);
  }

  /** The record of a delete is never shown. */
  static RowVersion asKept(RowVersion version) {
    return version.deletes() ? version.withRecord(Bytes.NONE) : version;
  }

  private static byte @Nullable [] shown(@Nullable RowVersion version) {
    return version == null || version.deletes() ? null : version.record();
  }
}

package dev.medallion.silver;

import dev.medallion.runtime.meta.Counters;
import dev.medallion.runtime.stream.Audit;
import dev.medallion.schemas.wire.AvroOutput;
import dev.medallion.schemas.wire.Change;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Shows the version of each key with the greatest rank, unless that one is a delete. A delete stays
 * stored, so an older version that comes later loses to it. The versions that lose are stored only
 * if the winner may be taken back.
 */
final class Latest implements Versions {
  private final Output output;
  private final WriteBuffer winners;
  private final Shelf runnersUp;
  private final boolean keepsRunnersUp;
  private final Audit.Tally superseded;
  private final AvroOutput buffer = new AvroOutput();

  Latest(Job job, Output output) {
    this.output = output;
    winners = new WriteBuffer(job.shelf(Space.WINNERS));
    runnersUp = job.shelf(Space.RUNNERS_UP);
    keepsRunnersUp = job.inputsChange();
    superseded = job.tally(Counters.SUPERSEDED);
  }

  @Override
  public void apply(Change change, Version version) {
    byte[] stored = winners.get(version.key());
    Version winner = stored == null ? null : Version.fromStored(version.key(), stored);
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
      show(change, version.recordKey(), shown(winner), shown(version));
    }
  }

  @Override
  public void flush() {
    winners.flush();
  }

  @Override
  public void close() {
    winners.discard();
  }

  private void takeBack(Change change, Version version, @Nullable Version asWinner) {
    if (asWinner == null) {
      runnersUp.delete(version.place());
      return;
    }
    Shelf.Entry next = runnersUp.last(version.key(), version.place());
    Version successor = null;
    if (next != null) {
      runnersUp.delete(next.key());
      successor = Version.fromStored(version.key(), next.value());
    }
    winners.put(version.key(), next == null ? null : next.value());
    show(change, version.recordKey(), shown(asWinner), shown(successor));
  }

  private void keepAsRunnerUp(Version version) {
    if (keepsRunnersUp) {
      runnersUp.put(version.place(), stored(version));
    }
  }

  private void show(Change cause, byte[] key, byte @Nullable [] before, byte @Nullable [] after) {
    superseded.add(-output.change(cause, key, before, after));
  }

  private byte[] stored(Version version) {
    return (version.deletes() ? version.withRecord(Bytes.NONE) : version).toStored(buffer);
  }

  private static byte @Nullable [] shown(@Nullable Version version) {
    return version == null || version.deletes() ? null : version.record();
  }
}

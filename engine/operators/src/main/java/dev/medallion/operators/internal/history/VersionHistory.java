package dev.medallion.operators.internal.history;

import dev.medallion.operators.internal.core.OperatorContext;
import dev.medallion.operators.internal.output.TableSchema;
import dev.medallion.operators.internal.row.RowVersion;
import dev.medallion.operators.internal.state.Bytes;
import dev.medallion.operators.internal.state.KeyPrefix;
import dev.medallion.operators.internal.state.PrefixedStore;
import dev.medallion.operators.internal.versions.VersionStore;
import dev.medallion.pipeline.plan.internal.History;
import dev.medallion.runtime.stream.State;
import dev.medallion.schemas.wire.AvroOutput;
import dev.medallion.schemas.wire.Change;
import dev.medallion.schemas.wire.Row;
import dev.medallion.schemas.wire.RowCodec;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Shows every version of each key that differs from the one before it, valid until the next such
 * version. Those open a period; a delete opens one too, but is not shown. The others are repeats,
 * and are stored apart: a version that comes in between, or the going of the one that they repeat,
 * makes the first of them open a period. With prices 7, 7, 9 on days 1, 3, 5, day 3 is a repeat
 * until a price of 8 on day 2 arrives.
 */
final class VersionHistory extends VersionStore {
  private final TableSchema schema;
  private final PrefixedStore openers;
  private final PrefixedStore repeats;
  private final AvroOutput buffer = new AvroOutput();

  VersionHistory(OperatorContext context) {
    super(context);
    schema = context.output().schema();
    openers = context.store(KeyPrefix.OPENING_VERSIONS);
    repeats = context.store(KeyPrefix.REPEATED_VERSIONS);
  }

  @Override
  protected void apply(Change change, RowVersion version) {
    if (change.adds()) {
      add(change, version);
    } else {
      takeBack(change, version);
    }
  }

  private void add(Change cause, RowVersion version) {
    RowVersion before =
        read(version, openers.last(version.key(), Bytes.successor(version.place())));
    if (before != null && Arrays.equals(before.rank(), version.rank())) {
      return;
    }
    if (before != null && isRepeat(before, version)) {
      repeats.put(version.place(), version.toStored(buffer));
      return;
    }
    end(cause, before, version);
    open(cause, version, settleAfter(cause, version, version));
  }

  private void takeBack(Change cause, RowVersion version) {
    if (repeats.take(version.place()) != null) {
      return;
    }
    byte[] stored = openers.get(version.place());
    if (stored != null) {
      close(cause, RowVersion.fromStored(version.key(), stored));
      RowVersion before = read(version, openers.last(version.key(), version.place()));
      end(cause, before, settleAfter(cause, version, before));
    }
  }

  /**
   * Mends the version that follows a place where one has come or gone.
   *
   * @param current the version that is now in force at that place
   * @return the version that opens the next period
   */
  private @Nullable RowVersion settleAfter(
      Change cause, RowVersion at, @Nullable RowVersion current) {
    RowVersion next = nextOpener(at);
    byte[] bound = next == null ? State.after(at.key()) : next.place();
    RowVersion revived = read(at, repeats.first(Bytes.successor(at.place()), bound));
    if (revived != null) {
      repeats.delete(revived.place());
      open(cause, revived, next);
      return revived;
    }
    if (next != null && current != null && isRepeat(current, next)) {
      close(cause, next);
      repeats.put(next.place(), next.toStored(buffer));
      return nextOpener(next);
    }
    return next;
  }

  private void open(Change cause, RowVersion version, @Nullable RowVersion next) {
    write(cause, version, null, version.deletes() ? null : until(version, next));
  }

  /** Moves the end of a period that is open already. */
  private void end(Change cause, @Nullable RowVersion version, @Nullable RowVersion next) {
    if (version != null && !version.deletes()) {
      byte[] record = until(version, next);
      if (!Arrays.equals(record, version.record())) {
        write(cause, version, version.record(), record);
      }
    }
  }

  private void close(Change cause, RowVersion version) {
    openers.delete(version.place());
    if (!version.deletes()) {
      show(cause, version, version.record(), null);
    }
  }

  private void write(
      Change cause, RowVersion version, byte @Nullable [] before, byte @Nullable [] after) {
    RowVersion stored = after == null ? version : version.withRecord(after);
    openers.put(version.place(), stored.toStored(buffer));
    show(cause, version, before, after);
  }

  /** The version's record, valid until the start of the next. */
  private byte[] until(RowVersion version, @Nullable RowVersion next) {
    RowCodec codec = schema.cover(version.record());
    Object end = null;
    if (next != null) {
      codec = schema.cover(next.record());
      end = schema.read(next.record()).values()[codec.schema().indexOf(History.VALID_FROM)];
    }
    Row row = schema.read(version.record());
    int validTo = codec.schema().indexOf(History.VALID_TO);
    if (Objects.deepEquals(row.values()[validTo], end)) {
      return version.record();
    }
    row.values()[validTo] = end;
    return codec.encode(row.envelope(), row.values());
  }

  private @Nullable RowVersion nextOpener(RowVersion after) {
    return read(after, openers.first(Bytes.successor(after.place()), State.after(after.key())));
  }

  private static boolean isRepeat(RowVersion earlier, RowVersion later) {
    return earlier.deletes() == later.deletes()
        && Arrays.equals(earlier.content(), later.content());
  }

  private static @Nullable RowVersion read(RowVersion ofKey, PrefixedStore.@Nullable Entry entry) {
    return entry == null ? null : RowVersion.fromStored(ofKey.key(), entry.value());
  }
}

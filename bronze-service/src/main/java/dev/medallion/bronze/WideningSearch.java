package dev.medallion.bronze;

import dev.medallion.pipeline.BronzeTable;
import dev.medallion.runtime.internal.LruCache;
import dev.medallion.runtime.internal.MemoryBudget;
import dev.medallion.runtime.internal.amendments.Withdrawals;
import dev.medallion.schemas.RowSchema;
import dev.medallion.schemas.internal.RawPlace;
import dev.medallion.schemas.text.RawLayout;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.CorruptRecordException;
import dev.medallion.schemas.wire.internal.NotData;
import java.time.ZoneId;
import java.util.function.IntFunction;

/**
 * Types all of a raw topic as a new generation would, only to find the types that it needs. So one
 * rebuild serves however many columns widen. For one thread.
 */
final class WideningSearch implements AutoCloseable {
  private final BronzeTable table;
  private final ZoneId zone;
  private final Withdrawals withdrawals;
  private final IntFunction<RowSchema> schemas;
  private final LruCache<Integer, RowTyper> typers =
      new LruCache<>(
          MemoryBudget.PROCESS.allow(Typers.MOST_BYTES), (id, typer) -> typer.heapBytes());
  private BronzeColumns columns;
  private WiderColumns wider;

  WideningSearch(
      BronzeTable table,
      ZoneId zone,
      Withdrawals withdrawals,
      IntFunction<RowSchema> schemas,
      WiderColumns soFar) {
    this.table = table;
    this.zone = zone;
    this.withdrawals = withdrawals;
    this.schemas = schemas;
    this.columns = BronzeColumns.of(table.schema(), table.newColumns(), table.nested());
    this.wider = soFar;
  }

  void accept(byte[] record) {
    try {
      int rawId = AvroInput.schemaId(record);
      RowSchema raw = schemas.apply(rawId);
      RawPlace place = RawPlace.of(record, raw);
      if (place.envelope().change().adds()
          && !withdrawals.excludes(place.file(), place.envelope().arrival())
          && NotData.of(record, raw) == null) {
        type(record, typer(rawId, raw));
      }
    } catch (CorruptRecordException quarantinedByTheRebuild) {
      // It has no say in the types.
    }
  }

  WiderColumns result() {
    return wider;
  }

  @Override
  public void close() {
    typers.clear();
  }

  private void type(byte[] record, RowTyper typer) {
    typer.type(record);
    if (typer.needsWiderColumns()) {
      wider = wider.with(typer.rescues());
      use(columns);
    }
  }

  private RowTyper typer(int rawId, RowSchema raw) {
    RowTyper typer = typers.get(rawId);
    if (typer == null) {
      RawLayout layout = RawLayout.of(raw);
      use(columns.after(layout));
      typer = new RowTyper(layout, columns, 0, table.options(), zone);
      typers.put(rawId, typer);
    }
    return typer;
  }

  private void use(BronzeColumns found) {
    BronzeColumns next = wider.applyTo(found);
    if (!next.equals(columns)) {
      typers.clear();
    }
    columns = next;
  }
}

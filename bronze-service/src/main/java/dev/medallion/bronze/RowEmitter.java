package dev.medallion.bronze;

import dev.medallion.pipeline.BronzeTable;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.stream.StepContext;
import dev.medallion.schemas.internal.RawPlace;
import dev.medallion.schemas.internal.RecordChange;
import dev.medallion.schemas.wire.Change;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Writes a table's rows, takes them back and accounts for them. It must be given them in the order
 * of arrival.
 */
final class RowEmitter {
  private final TypingPlan plan;
  private final TableName table;
  private final StepContext context;
  private final Function<byte[], RegisteredColumns> columnsAfter;
  private final RawInspector raw;
  private final Typers typers;
  private final BronzeAccount account;
  private final NotDataRows notData;
  private final CorrectedTypes correctedTypes;
  private final JsonLeftAsText jsonLeftAsText;

  /** Null for a table whose rows never go. */
  private final @Nullable EmittedRows emitted;

  /** {@code columnsAfter} is asked about each raw record that adds a row of data. */
  RowEmitter(
      TypingPlan plan, StepContext context, Function<byte[], RegisteredColumns> columnsAfter) {
    this.plan = plan;
    this.table = plan.table().name();
    this.context = context;
    this.columnsAfter = columnsAfter;
    this.raw = new RawInspector(plan, context);
    this.typers = new Typers(plan, context);
    this.account = new BronzeAccount(plan.table(), context.audit());
    this.notData = new NotDataRows(plan.table().schema(), context, account);
    this.correctedTypes = new CorrectedTypes(table, context);
    this.jsonLeftAsText = new JsonLeftAsText(plan.table(), context.audit());
    this.emitted = plan.table().takesRowsBack() ? new EmittedRows(context.state()) : null;
  }

  /** Whether the row that has just been typed gives nothing to count, to warn of or to stop for. */
  static boolean isPlain(RowTyper typer, BronzeTable table) {
    return !typer.hasRescued()
        && typer.unclearTimes().isEmpty()
        && JsonLeftAsText.columns(typer, table).isEmpty();
  }

  void acceptRaw(byte[] record) {
    String kind = raw.notData(record);
    if (kind != null) {
      notData.take(record, kind);
    } else if (emitted == null) {
      RowTyper typer = typers.of(record, columnsAfter.apply(record));
      emit(typer.type(record), typer, () -> raw.place(record));
    } else if (raw.isRemoval(record)) {
      takeBack(record, emitted);
    } else {
      RawPlace place = raw.place(record);
      emitted.requireFree(place.key(), () -> place);
      RegisteredColumns columns = columnsAfter.apply(record);
      RowTyper typer = typers.of(record, columns);
      byte[] typed = typer.type(record, place.totallyOrdered());
      emit(typed, typer, () -> place);
      emitted.add(place.key(), typed, typer.rescues());
      correctedTypes.after(record, columns.columns());
    }
  }

  /**
   * A new row that was typed elsewhere, and {@link #isPlain is plain}.
   *
   * @param key its {@link RawPlace#key}, in a table whose rows may go
   */
  void acceptTyped(byte[] typed, byte[] key) {
    if (emitted != null) {
      // A typed record ends in the same lineage as a raw one.
      emitted.requireFree(key, () -> raw.place(typed));
      emitted.add(key, typed, List.of());
    }
    context.emit(table, null, typed);
    account.addedPlain();
  }

  void flush() {
    if (emitted != null) {
      emitted.flush();
    }
  }

  void close() {
    typers.clear();
    if (emitted != null) {
      emitted.close();
    }
  }

  private void emit(byte[] typed, RowTyper typer, Supplier<RawPlace> place) {
    if (typer.needsWiderColumns()) {
      plan.typeChanges().beforeRescue(typer.rescues(), place);
    }
    context.emit(table, null, typed);
    account.added(typer, place);
    jsonLeftAsText.check(typer, place);
  }

  private void takeBack(byte[] record, EmittedRows rows) {
    RawPlace place = raw.place(record);
    Change change = place.envelope().change();
    EmittedRows.Emitted row = rows.take(place);
    context.emit(table, null, RecordChange.with(row.record(), change));
    account.removed(row.rescuedColumns());
    if (change == Change.UPDATE_PREIMAGE) {
      correctedTypes.before(record);
    }
  }
}

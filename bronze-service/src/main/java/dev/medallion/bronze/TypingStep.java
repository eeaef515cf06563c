package dev.medallion.bronze;

import dev.medallion.pipeline.BronzeTable;
import dev.medallion.pipeline.BronzeTable.NewColumns;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.Notices.Level;
import dev.medallion.runtime.internal.LruCache;
import dev.medallion.runtime.internal.MemoryBudget;
import dev.medallion.runtime.meta.Counters;
import dev.medallion.runtime.stream.Audit;
import dev.medallion.runtime.stream.Step;
import dev.medallion.runtime.stream.StepContext;
import dev.medallion.runtime.stream.TableStop;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.Lineage;
import dev.medallion.schemas.RowSchema;
import dev.medallion.schemas.ValueText;
import dev.medallion.schemas.text.RawLayout;
import dev.medallion.schemas.text.Utf8Text;
import dev.medallion.schemas.wire.AvroInput;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A bronze table's one step: evolves its columns, types each raw record, and counts the rows that
 * come in, go out and have a rescued value.
 */
final class TypingStep implements Step {
  private static final int TYPER_BYTES = 16 << 20;
  private static final int NAMES_SHOWN = 10;

  private final BronzeTable table;
  private final ZoneId zone;
  private final StepContext context;
  private final Audit.Tally rowsIn;
  private final Audit.Tally rowsOut;
  private final Audit.Tally rowsRescued;
  private final LruCache<Integer, RowTyper> typers =
      new LruCache<>(MemoryBudget.PROCESS.allow(TYPER_BYTES), (id, typer) -> typer.heapBytes());
  private final Map<String, Audit.Tally> rescuedByColumn = new HashMap<>();
  private final Set<String> ignored = new HashSet<>();
  private BronzeColumns columns;
  private @Nullable RowSchema saved;
  private @Nullable RowTyper lastTyper;
  private int lastRawId;

  TypingStep(BronzeTable table, ZoneId zone, StepContext context) {
    this.table = table;
    this.zone = zone;
    this.context = context;
    this.rowsIn = context.audit().tally(Counters.IN);
    this.rowsOut = context.audit().tally(Counters.OUT);
    this.rowsRescued = context.audit().tally(Counters.RESCUED);
    this.columns = BronzeColumns.of(table.schema(), table.newColumns());
    this.saved = StoredColumns.load(context.state()).orElse(null);
  }

  @Override
  public void start() {
    if (saved != null) {
      columns = columns.with(StoredColumns.redeclare(saved, table));
      context.register(table.name(), columns.schema());
      save();
    }
  }

  @Override
  public void accept(TableName from, byte[] record) {
    RowTyper typer = typer(record);
    context.emit(table.name(), null, typer.type(record));
    rowsIn.add(1);
    rowsOut.add(1);
    if (!typer.rescues().isEmpty()) {
      rowsRescued.add(1);
      typer.rescues().forEach(rescue -> count(rescue, record));
    }
  }

  @Override
  public void close() {
    typers.clear();
  }

  private RowTyper typer(byte[] record) {
    int rawId = AvroInput.schemaId(record);
    if (lastTyper == null || rawId != lastRawId) {
      RowTyper known = typers.get(rawId);
      lastTyper = known == null ? newTyper(record) : known;
      lastRawId = rawId;
      typers.put(rawId, lastTyper);
    }
    return lastTyper;
  }

  private RowTyper newTyper(byte[] record) {
    RawLayout layout = RawLayout.of(context.codecOf(record).schema());
    // This decodes the record, so a corrupt one is turned away before it changes any column.
    String place = place(record);
    BronzeColumns next = columns.after(layout);
    List<Column> unknown = next.unknown(layout);
    if (table.newColumns() == NewColumns.FAIL && !unknown.isEmpty()) {
      throw new TableStop(
          ("%s: %s stopped before %s, which brings the new %s, and new_columns is fail. Add that"
                  + " under schema or set new_columns to add, rescue or ignore, then run with"
                  + " --keep-old-rows or run replay --table %s.")
              .formatted(table.place(), table.name(), place, list(unknown), table.name()));
    }
    int schemaId = context.register(table.name(), next.schema()).schemaId();
    if (!next.equals(columns)) {
      typers.clear();
    }
    reportChanges(next, place);
    if (table.newColumns() == NewColumns.IGNORE) {
      reportIgnored(unknown, place);
    }
    columns = next;
    save();
    return new RowTyper(layout, columns, schemaId, table.options(), zone);
  }

  private void save() {
    if (!columns.current().equals(saved)) {
      saved = columns.current();
      StoredColumns.save(context.state(), saved);
    }
  }

  /**
   * Writes an event for columns that are new or have got a type, except for the table's first file.
   */
  private void reportChanges(BronzeColumns next, String place) {
    Set<Column> before = Set.copyOf(columns.current().columns());
    List<Column> changed =
        next.current().columns().stream().filter(column -> !before.contains(column)).toList();
    if (saved != null && !changed.isEmpty()) {
      String message = "%s has the new %s, from %s.".formatted(table.name(), list(changed), place);
      context.audit().event(Level.INFO, message);
    }
  }

  private void reportIgnored(List<Column> unknown, String place) {
    List<Column> fresh = new ArrayList<>(unknown);
    fresh.removeIf(column -> !ignored.add(Column.fold(column.name())));
    if (!fresh.isEmpty()) {
      String message =
          "%s leaves out the %s of %s, since new_columns is ignore."
              .formatted(table.name(), list(fresh), place);
      context.audit().event(Level.INFO, message);
    }
  }

  private void count(Rescue rescue, byte[] record) {
    Audit.Tally tally = rescuedByColumn.get(rescue.column());
    if (tally == null) {
      tally = context.audit().tally(Counters.RESCUED_IN + rescue.column());
      rescuedByColumn.put(rescue.column(), tally);
      context.audit().event(Level.WARN, rescue.warning(table.name(), place(record)));
    }
    tally.add(1);
  }

  private String place(byte[] record) {
    @Nullable Object[] values = context.codecOf(record).decode(record).values();
    int lineage = values.length - Lineage.COLUMNS.size();
    return ValueText.printable(String.valueOf(values[lineage])) + ", row " + values[lineage + 1];
  }

  private static String list(List<Column> columns) {
    String shown =
        columns.stream()
            .limit(NAMES_SHOWN)
            .map(
                column ->
                    "\"%s\" (%s)"
                        .formatted(
                            Utf8Text.excerpt(column.name()),
                            column.type().equals(ColumnType.VOID) ? "no value yet" : column.type()))
            .collect(Collectors.joining(", "));
    int more = columns.size() - NAMES_SHOWN;
    return (columns.size() == 1 ? "column " : "columns ")
        + shown
        + (more > 0 ? " and " + more + " more" : "");
  }
}

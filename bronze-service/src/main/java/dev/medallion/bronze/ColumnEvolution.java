package dev.medallion.bronze;

import dev.medallion.pipeline.BronzeTable;
import dev.medallion.pipeline.BronzeTable.NewColumns;
import dev.medallion.runtime.Notices.Level;
import dev.medallion.runtime.stream.StepContext;
import dev.medallion.runtime.stream.TableStop;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.RowSchema;
import dev.medallion.schemas.text.RawLayout;
import dev.medallion.schemas.text.Utf8Text;
import dev.medallion.schemas.wire.AvroInput;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Changes a table's columns as its rows arrive, and keeps them in the step's state. */
final class ColumnEvolution {
  private static final int NAMES_SHOWN = 10;

  private final BronzeTable table;
  private final TypeChanges typeChanges;
  private final StepContext context;
  private final RawInspector raw;
  private final Set<String> ignored = new HashSet<>();

  /** The ids of the raw schemas that are known to leave the columns as they are. */
  private final Set<Integer> covered = new HashSet<>();

  private BronzeColumns columns;
  private @Nullable RowSchema saved;
  private @Nullable RegisteredColumns registered;
  private int lastRawId;

  ColumnEvolution(TypingPlan plan, StepContext context) {
    this.table = plan.table();
    this.typeChanges = plan.typeChanges();
    this.context = context;
    this.raw = new RawInspector(plan, context);
    this.columns = BronzeColumns.of(table.schema(), table.newColumns(), table.nested());
    this.saved = StoredColumns.load(context.state()).orElse(null);
  }

  void start() {
    if (saved != null) {
      columns = columns.with(StoredColumns.redeclare(saved, table));
      context.register(table.name(), columns.schema());
      save();
    }
  }

  /**
   * The columns from this added row on.
   *
   * @throws TableStop if it brings a column, and {@code new_columns} is {@code fail}
   */
  RegisteredColumns after(byte[] record) {
    int rawId = AvroInput.schemaId(record);
    if (registered == null || (rawId != lastRawId && !covered.contains(rawId))) {
      registered = evolve(record);
      covered.add(rawId);
    }
    lastRawId = rawId;
    return registered;
  }

  private RegisteredColumns evolve(byte[] record) {
    RawLayout layout = RawLayout.of(raw.schemaOf(record));
    // This reads the whole record, so a corrupt one is turned away before it changes any column.
    String place = raw.place(record).toString();
    BronzeColumns next = typeChanges.applyTo(columns.after(layout));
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
      covered.clear();
    }
    reportChanges(next, place);
    if (table.newColumns() == NewColumns.IGNORE) {
      reportIgnored(unknown, place);
    }
    columns = next;
    save();
    return new RegisteredColumns(schemaId, columns);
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
    List<Column> changed = next.newSince(columns);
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

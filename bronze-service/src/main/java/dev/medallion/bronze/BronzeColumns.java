package dev.medallion.bronze;

import dev.medallion.pipeline.BronzeTable.Nested;
import dev.medallion.pipeline.BronzeTable.NewColumns;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.Lineage;
import dev.medallion.schemas.RowSchema;
import dev.medallion.schemas.text.ColumnNames;
import dev.medallion.schemas.text.RawColumn;
import dev.medallion.schemas.text.RawColumn.Origin;
import dev.medallion.schemas.text.RawLayout;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * The columns of a bronze table, and how files change them.
 *
 * @param current the declared and added columns, without those that Medallion adds to each row
 */
public record BronzeColumns(
    RowSchema declared, NewColumns newColumns, RowSchema current, Nested nested) {

  /** Of a table that keeps objects and arrays as text. */
  public BronzeColumns(RowSchema declared, NewColumns newColumns, RowSchema current) {
    this(declared, newColumns, current, Nested.TEXT);
  }

  /** The columns before any file. */
  public static BronzeColumns of(RowSchema declared, NewColumns newColumns) {
    return of(declared, newColumns, Nested.TEXT);
  }

  public static BronzeColumns of(RowSchema declared, NewColumns newColumns, Nested nested) {
    return new BronzeColumns(declared, newColumns, declared, nested);
  }

  /**
   * The columns after a file with this layout. A table that has none yet takes the file's, whatever
   * {@code new_columns} says.
   */
  public BronzeColumns after(RawLayout file) {
    boolean adds = newColumns == NewColumns.ADD || current.size() == 0;
    List<Column> columns = new ArrayList<>(current.columns());
    List<String> names = names(file);
    int[] places = places(file);
    for (int i = 0; i < places.length; i++) {
      RawColumn raw = file.columns().get(i);
      if (places[i] >= 0) {
        Column old = current.column(places[i]);
        ColumnType type =
            old.type().isNested()
                ? TypeGrowth.after(
                    TypeGrowth.after(old.type(), raw.nested(), newColumns), raw.shape(), newColumns)
                : TypeGrowth.after(old.type(), inferred(raw), newColumns);
        columns.set(places[i], new Column(old.name(), type));
      } else if (adds && mayBecomeColumn(raw)) {
        columns.add(
            new Column(names.get(i), TypeGrowth.after(ColumnType.VOID, inferred(raw), newColumns)));
      }
    }
    return with(RowSchema.of(columns));
  }

  /** The schema of the table's rows. */
  public RowSchema schema() {
    List<Column> columns = new ArrayList<>(current.columns());
    columns.add(Lineage.RESCUED_DATA);
    columns.addAll(Lineage.COLUMNS);
    return RowSchema.of(columns);
  }

  /** The reverse of {@link #schema}. */
  BronzeColumns withThoseOf(RowSchema rows) {
    return with(RowSchema.of(rows.columns().subList(0, rows.size() - 1 - Lineage.COLUMNS.size())));
  }

  BronzeColumns with(RowSchema columns) {
    return new BronzeColumns(declared, newColumns, columns, nested);
  }

  /** The file's columns that the table lacks, surplus fields aside, and its structs' new fields. */
  public List<Column> unknown(RawLayout file) {
    List<String> names = names(file);
    int[] places = places(file);
    List<Column> unknown = new ArrayList<>();
    for (int i = 0; i < places.length; i++) {
      RawColumn raw = file.columns().get(i);
      if (places[i] >= 0 && current.column(places[i]).type().isNested()) {
        unknown.addAll(TypeGrowth.newParts(current.column(places[i]), raw.shape()));
      } else if (places[i] < 0 && mayBecomeColumn(raw)) {
        unknown.add(new Column(names.get(i), inferred(raw)));
      }
    }
    return unknown;
  }

  /** The columns and fields that are new since an earlier state, or have got their type. */
  List<Column> newSince(BronzeColumns earlier) {
    Map<String, Column> before = new HashMap<>();
    earlier.current.columns().forEach(column -> before.put(column.name(), column));
    List<Column> added = new ArrayList<>();
    for (Column column : current.columns()) {
      Column old = before.get(column.name());
      added.addAll(old == null ? List.of(column) : TypeGrowth.newParts(old, column.type()));
    }
    return added;
  }

  private ColumnType inferred(RawColumn raw) {
    return nested == Nested.COLUMNS ? raw.nested() : raw.inferred();
  }

  /** For each of the file's columns, its index in the table, or -1. */
  int[] places(RawLayout file) {
    Map<String, Integer> free = new HashMap<>();
    for (int i = 0; i < current.size(); i++) {
      free.put(Column.fold(current.column(i).name()), i);
    }
    List<String> names = names(file);
    int[] places = new int[names.size()];
    for (int i = 0; i < places.length; i++) {
      Integer place =
          mayBecomeColumn(file.columns().get(i)) ? free.get(Column.fold(names.get(i))) : null;
      places[i] = place == null ? -1 : place;
    }
    return places;
  }

  /** The name under which each of the file's columns is loaded or rescued. */
  List<String> names(RawLayout file) {
    Set<String> own =
        file.columns().stream().map(raw -> Column.fold(raw.name())).collect(Collectors.toSet());
    List<String> names = new ArrayList<>();
    for (RawColumn raw : file.columns()) {
      String name =
          raw.origin() == Origin.UNNAMED_FIELD
              ? ColumnNames.withoutHeader(names.size(), declared)
              : raw.name();
      names.add(own.contains(Column.fold(name)) ? raw.name() : name);
    }
    return names;
  }

  static boolean mayBecomeColumn(RawColumn raw) {
    return raw.origin() != Origin.SURPLUS_FIELD
        && !raw.name().equalsIgnoreCase(Lineage.RESCUED_DATA.name());
  }
}

package dev.medallion.bronze;

import dev.medallion.pipeline.BronzeTable;
import dev.medallion.pipeline.BronzeTable.Nested;
import dev.medallion.runtime.Notices.Level;
import dev.medallion.runtime.stream.Audit;
import dev.medallion.schemas.internal.RawPlace;
import dev.medallion.schemas.text.Utf8Text;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;

/**
 * Warns when a column holds objects or arrays as text in spite of {@code nested: columns}. The file
 * that gave it its type had plain values in it too, or was read without nested types.
 */
final class JsonLeftAsText {
  private final BronzeTable table;
  private final Audit audit;
  private final Set<String> reported = new HashSet<>();

  JsonLeftAsText(BronzeTable table, Audit audit) {
    this.table = table;
    this.audit = audit;
  }

  /** The columns to warn of, in the record that the typer has just typed. */
  static List<String> columns(RowTyper typer, BronzeTable table) {
    if (table.nested() != Nested.COLUMNS) {
      return List.of();
    }
    List<String> columns = typer.textColumnsWithJson();
    columns.removeIf(column -> table.schema().indexOf(column) >= 0);
    return columns;
  }

  /** Looks at the record that the typer has just typed. */
  void check(RowTyper typer, Supplier<RawPlace> place) {
    for (String column : columns(typer, table)) {
      if (reported.add(column)) {
        audit.event(
            Level.WARN,
            ("%1$s: column \"%2$s\" is text, so the JSON in it (%3$s) stays text. Declare its type"
                    + " under schema, then run replay --table %1$s; preview FILE --nested columns"
                    + " shows a file's types. To keep it as text, declare it a string.")
                .formatted(table.name(), Utf8Text.excerpt(column), place.get()));
      }
    }
  }
}

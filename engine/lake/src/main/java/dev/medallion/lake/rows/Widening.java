package dev.medallion.lake.rows;

import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.RowSchema;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** How a table's schema takes in another: columns are only ever added, and types only widen. */
public final class Widening {
  private Widening() {}

  /** Types that cannot meet, which only a changed definition gives, become text. */
  public static RowSchema of(RowSchema table, RowSchema incoming) {
    Map<String, Column> columns = new LinkedHashMap<>();
    for (RowSchema schema : List.of(table, incoming)) {
      for (Column column : schema.columns()) {
        columns.merge(
            Column.fold(column.name()),
            column,
            (old, next) ->
                new Column(old.name(), old.type().meet(next.type()).orElse(ColumnType.STRING)));
      }
    }
    return RowSchema.of(List.copyOf(columns.values()));
  }

  /** Whether files of the first schema have a column that the second stores differently. */
  static boolean retypes(RowSchema before, RowSchema after) {
    for (int i = 0; i < before.size(); i++) {
      ColumnType old = before.column(i).type();
      if (!old.equals(ColumnType.VOID)
          && (i >= after.size() || !old.equals(after.column(i).type()))) {
        return true;
      }
    }
    return false;
  }
}

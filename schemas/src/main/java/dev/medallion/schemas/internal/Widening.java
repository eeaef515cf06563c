package dev.medallion.schemas.internal;

import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.RowSchema;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * What happens to a column that holds values of one type when values of another come. This is the
 * one rule by which a table's columns change, in every layer and in the lake: a column is never
 * removed, and it takes the type in which the two {@linkplain ColumnType#meet meet}.
 */
public enum Widening {
  /**
   * The stored values compare and sort as they did: the type stays, a column with no values gets
   * one, a number becomes a wider number, or a date becomes a timestamp.
   */
  KEEPS_MEANING,

  /** Stored numbers or times become text. They can still be read, but 10 now sorts before 9. */
  TO_TEXT,

  /** No type holds both, as with a boolean and a date. */
  IMPOSSIBLE;

  /** Decides the type of a column whose two types cannot meet, or throws. */
  @FunctionalInterface
  public interface Conflict {
    ColumnType settle(Column stored, Column incoming);
  }

  public static Widening of(ColumnType stored, ColumnType incoming) {
    ColumnType wider = stored.meet(incoming).orElse(null);
    if (wider == null) {
      return IMPOSSIBLE;
    }
    boolean wasNotText = stored.isNumeric() || stored.isTemporal();
    return wasNotText && wider.equals(ColumnType.STRING) ? TO_TEXT : KEEPS_MEANING;
  }

  /** The stored columns, widened, in their order and spelling, and then the new ones. */
  public static RowSchema unite(RowSchema stored, RowSchema incoming, Conflict conflict) {
    Map<String, Column> columns = new LinkedHashMap<>();
    for (RowSchema schema : List.of(stored, incoming)) {
      for (Column column : schema.columns()) {
        columns.merge(
            Column.fold(column.name()),
            column,
            (old, next) ->
                new Column(
                    old.name(),
                    old.type().meet(next.type()).orElseGet(() -> conflict.settle(old, next))));
      }
    }
    return RowSchema.of(List.copyOf(columns.values()));
  }
}

package dev.medallion.pipeline.plan;

import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;

/**
 * A column of a gold table.
 *
 * @param slot where its value is: in the joined row, or in the group's row for a table of groups
 * @param settled false when it comes from a column with no type yet, so that its own type is
 *     provisional
 * @deprecated Only {@link GoldPlan} gives these.
 */
@Deprecated
public record GoldColumn(String name, ColumnType type, int slot, boolean settled) {
  /** A provisional type is declared as void, since a table's types can widen but never go back. */
  public Column declared() {
    return new Column(name, settled ? type : ColumnType.VOID);
  }
}

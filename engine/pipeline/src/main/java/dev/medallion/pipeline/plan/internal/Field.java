package dev.medallion.pipeline.plan.internal;

import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;

/**
 * A column of a bound node.
 *
 * @param slot where its value is in the array that holds a row
 * @param provisional it is computed from a column with no type yet, so its own type is a guess
 */
public record Field(String name, ColumnType type, int slot, boolean provisional) {

  public Field(String name, ColumnType type, int slot) {
    this(name, type, slot, false);
  }

  /**
   * The column as the table's schema lists it. A provisional type is listed as void, since a listed
   * type could never be narrowed again.
   */
  public Column declared() {
    return new Column(name, provisional ? ColumnType.VOID : type);
  }

  Field named(String other) {
    return new Field(other, type, slot, provisional);
  }
}

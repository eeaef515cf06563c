package dev.medallion.pipeline.expression;

import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.RowSchema;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The columns that an expression may name. */
public interface Scope {
  /** Where a column's value is in the row, and its type. */
  record Slot(int index, ColumnType type) {}

  /** Finds {@code name} or {@code qualifier.name}, spelled as the user did; null if absent. */
  @Nullable Slot resolve(@Nullable String qualifier, String name);

  /** The names to suggest in place of a wrong one. */
  List<String> names();

  static Scope of(RowSchema schema) {
    return new Scope() {
      @Override
      public @Nullable Slot resolve(@Nullable String qualifier, String name) {
        int index = schema.indexOf(qualifier == null ? name : qualifier + "." + name);
        return index < 0 ? null : new Slot(index, schema.column(index).type());
      }

      @Override
      public List<String> names() {
        return schema.names();
      }
    };
  }
}

package dev.medallion.pipeline.plan.internal;

import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.Text;
import dev.medallion.pipeline.expression.ExpressionCompiler;
import dev.medallion.schemas.ColumnType;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A column read as a timestamp, for a window or a watermark. */
public record TimeColumn(int slot, UnaryOperator<Object> cast) {

  /** Refuses a column that cannot hold a time, naming the setting that asked for it. */
  static TimeColumn of(RowType row, Text column, String setting, PlanBinder binder) {
    Field field = binder.read(binder.column(row, column, setting));
    ColumnType type = field.type();
    if (!type.isTemporal() && !type.equals(ColumnType.STRING) && !type.equals(ColumnType.VOID)) {
      throw new PipelineException(
          column.place(),
          "%s needs a timestamp or a date, but \"%s\" is %s. Convert it in a silver table."
              .formatted(setting, column, type));
    }
    return new TimeColumn(
        field.slot(), ExpressionCompiler.cast(type, ColumnType.TIMESTAMP, binder.plan().zone()));
  }

  public @Nullable Long micros(@Nullable Object[] row) {
    Object value = row[slot];
    return value == null ? null : (Long) cast.apply(value);
  }
}

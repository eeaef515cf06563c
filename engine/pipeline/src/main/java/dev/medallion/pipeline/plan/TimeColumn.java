package dev.medallion.pipeline.plan;

import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.Text;
import dev.medallion.pipeline.expression.ExpressionCompiler;
import dev.medallion.pipeline.expression.Scope;
import dev.medallion.schemas.ColumnType;
import java.time.ZoneId;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A column of a joined row, read as a timestamp for a window or a watermark. */
record TimeColumn(int slot, UnaryOperator<Object> cast) {
  /** Refuses a column that cannot hold a time, naming the setting that asked for it. */
  static TimeColumn of(Text column, Scope.Slot slot, String setting, ZoneId zone) {
    ColumnType type = slot.type();
    if (!type.isTemporal() && !type.equals(ColumnType.STRING) && !type.equals(ColumnType.VOID)) {
      throw new PipelineException(
          column.place(),
          "%s needs a timestamp or a date, but \"%s\" is %s. Convert it in a silver table."
              .formatted(setting, column, type));
    }
    return new TimeColumn(slot.index(), ExpressionCompiler.cast(type, ColumnType.TIMESTAMP, zone));
  }

  @Nullable Long micros(@Nullable Object[] joined) {
    Object value = joined[slot];
    return value == null ? null : (Long) cast.apply(value);
  }
}

package dev.medallion.pipeline.expression;

import dev.medallion.schemas.ColumnType;
import org.jspecify.annotations.Nullable;

/** A compiled expression. It keeps buffers between rows, so one thread uses it at a time. */
public interface Expression {
  ColumnType type();

  /**
   * The value for a row, in the Java class of {@link #type}.
   *
   * @throws EvaluationException where Spark would fail on this row
   */
  @Nullable Object evaluate(@Nullable Object[] row);

  /** Whether a condition holds: null does not. */
  default boolean isTrue(@Nullable Object[] row) {
    return evaluate(row) instanceof Boolean holds && holds;
  }
}

package dev.medallion.pipeline.expression;

import dev.medallion.schemas.ColumnType;
import org.jspecify.annotations.Nullable;

/**
 * One aggregate of a measure. Every function passes over a row whose argument is null.
 *
 * @param argument null only for {@code COUNT_ROWS}. It is boolean for {@code COUNT_IF}; long,
 *     double or decimal for {@code SUM}; double or decimal for {@code AVG}; double for the
 *     deviations and variances. For any function it may be void: null in every row.
 * @param canonicalText equal for equal calls, whatever their spacing and letter case
 */
public record AggregateCall(
    Function function, @Nullable Expression argument, ColumnType resultType, String canonicalText) {
  /** What is computed. {@code STDDEV} and {@code VARIANCE} are those of a sample. */
  public enum Function {
    COUNT_ROWS,
    COUNT,
    COUNT_DISTINCT,
    COUNT_IF,
    APPROX_COUNT_DISTINCT,
    SUM,
    AVG,
    MIN,
    MAX,
    STDDEV,
    VARIANCE,
    STDDEV_POP,
    VAR_POP
  }
}

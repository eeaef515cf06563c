package dev.medallion.operators.internal.tuple;

import dev.medallion.operators.internal.state.PrefixedStore;
import dev.medallion.pipeline.expression.EvaluationException;
import dev.medallion.pipeline.expression.QueryCompiler;
import dev.medallion.pipeline.internal.syntax.Attribute;
import java.time.ZoneId;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the operator of one step of a view's query can reach, in one task. */
public interface TupleContext {
  /** The operator's own part of the state. */
  PrefixedStore store();

  QueryCompiler compiler();

  ZoneId zone();

  /** Whether rows of the step's inputs only ever come. */
  boolean onlyAppends();

  /** The same for one input, counted from 0. */
  default boolean onlyAppends(int input) {
    return onlyAppends();
  }

  /** Whether this is the task that gets all rows where there is no key to share them out by. */
  boolean ownsEmptyKey();

  /** Gives a warning once in the life of the state. It follows the view's name, as in "pairs …". */
  default void warnOnce(String warning) {}

  /**
   * Sets aside a row on which an expression has failed, or takes it out again if the weight is
   * negative. The operator then goes on as if the row had never come.
   */
  void quarantine(
      List<Attribute> columns, @Nullable Object[] row, long weight, EvaluationException cause);
}

package dev.medallion.operators.internal.view;

import dev.medallion.operators.internal.core.Lifecycle;
import dev.medallion.operators.internal.tuple.TupleCodec;
import dev.medallion.operators.internal.tuple.TupleContext;
import dev.medallion.operators.internal.tuple.TupleOperator;
import dev.medallion.pipeline.internal.relation.JoinKeys;
import dev.medallion.pipeline.internal.relation.ThetaJoin;
import dev.medallion.pipeline.internal.syntax.Attribute;
import dev.medallion.pipeline.internal.view.RelationText;
import java.util.List;

/**
 * Joins two inputs that both change. It gathers and nets their changes by key, and then meets the
 * stored rows of each key once, in the order in which the keys are stored.
 */
final class JoinOperator implements Lifecycle {

  /** A key with so many rows on both sides gives a million. */
  private static final long MANY_ROWS = 1000;

  /**
   * About a second's work. Changes that meet many rows must not pile up for one long transaction.
   */
  private static final long MOST_PAIRS = 5_000_000;

  private static final long FIRST_BATCH = 1000;

  private final ThetaJoin step;
  private final TupleContext context;
  private final JoinState state;
  private final JoinKeys keys;
  private final JoinMatcher matcher;
  private final KeyedChanges changes = new KeyedChanges(2);
  private long mostGathered = FIRST_BATCH;
  private boolean mayWarn;

  JoinOperator(ThetaJoin step, TupleContext context, TupleOperator next) {
    this.step = step;
    this.context = context;
    state = new JoinState(context);
    keys = JoinKeys.of(step);
    matcher = new JoinMatcher(step, keys.rest(), context, next);
    mayWarn = step.kind().pairsRows() && step.kind() != ThetaJoin.Kind.CROSS;
  }

  static String keeps(ThetaJoin step) {
    List<Attribute> key = JoinKeys.of(step).left();
    return key.isEmpty()
        ? "both sides. It has no key, so a changed row meets every row of the other side"
        : "both sides, by " + RelationText.names(key);
  }

  /** What takes the left rows, and what the right. */
  List<TupleOperator> inputs() {
    return List.of(input(JoinMatcher.LEFT, keys.left()), input(JoinMatcher.RIGHT, keys.right()));
  }

  @Override
  public void flush() {
    long pairsBefore = matcher.pairsTried();
    int gathered = changes.size();
    changes.drain(
        (key, sides) -> apply(key, sides.get(JoinMatcher.LEFT), sides.get(JoinMatcher.RIGHT)));
    state.flush();
    if (gathered > 0) {
      long pairsOfEach = 1 + (matcher.pairsTried() - pairsBefore) / gathered;
      mostGathered = Math.min(4 * mostGathered, 1 + MOST_PAIRS / pairsOfEach);
    }
  }

  @Override
  public void close() {
    changes.clear();
    state.discard();
  }

  private TupleOperator input(int side, List<Attribute> key) {
    List<Attribute> columns = step.inputs().get(side).output();
    JoinKeyCodec keyCodec = new JoinKeyCodec(key, columns);
    TupleCodec rows = TupleCodec.of(columns);
    return (row, weight) -> {
      if (!keyCodec.canMatch(row, keys.nullSafe())) {
        matcher.giveAlone(side, row, weight, false);
        return;
      }
      changes.add(keyCodec.encode(row), side, rows.encode(row), weight);
      if (changes.size() >= mostGathered || changes.isFull()) {
        flush();
      }
    };
  }

  /**
   * Left rows go before the right side changes, and come after it. So none meets a row that is gone
   * by the end, or is unmatched for a moment.
   */
  private void apply(byte[] key, List<WeightedRow> left, List<WeightedRow> right) {
    if (left.isEmpty() && right.isEmpty()) {
      return;
    }
    state.open(key);
    int removals = 0;
    while (removals < left.size() && left.get(removals).weight < 0) {
      removals++;
    }
    warnOfProduct(
        state.side(JoinMatcher.LEFT).rows() + left.size() - removals,
        state.side(JoinMatcher.RIGHT).rows() + right.size());
    matcher.change(state, JoinMatcher.LEFT, left.subList(0, removals));
    matcher.change(state, JoinMatcher.RIGHT, right);
    matcher.change(state, JoinMatcher.LEFT, left.subList(removals, left.size()));
    state.save();
  }

  private void warnOfProduct(long left, long right) {
    if (mayWarn && left >= MANY_ROWS && right >= MANY_ROWS) {
      mayWarn = false;
      context.warnOnce(
          "pairs over %d rows of %s with over %d rows of %s, %s. If that is not meant, the join lacks a condition."
              .formatted(
                  MANY_ROWS,
                  RelationText.tables(step.left()),
                  MANY_ROWS,
                  RelationText.tables(step.right()),
                  keys.left().isEmpty()
                      ? "since no condition equates a column of each"
                      : "all with the same " + RelationText.names(keys.left())));
    }
  }
}

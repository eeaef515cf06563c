package dev.medallion.operators.internal.view;

import dev.medallion.operators.internal.tuple.TupleCodec;
import dev.medallion.operators.internal.tuple.TupleContext;
import dev.medallion.operators.internal.tuple.TupleOperator;
import dev.medallion.pipeline.internal.relation.Lists;
import dev.medallion.pipeline.internal.relation.ThetaJoin;
import dev.medallion.pipeline.internal.syntax.Attribute;
import dev.medallion.pipeline.internal.syntax.Syntax;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Works out how a join's rows change when some rows of one key come or go on one side. */
final class JoinMatcher {
  static final int LEFT = 0;
  static final int RIGHT = 1;

  private final ThetaJoin.Kind kind;
  private final TupleOperator next;
  private final TupleCodec[] codecs;
  private final int leftWidth;
  private final int pairWidth;

  /** What must hold beyond equal keys. */
  private final RowExpressions rest;

  private long pairsTried;

  JoinMatcher(ThetaJoin step, List<Syntax> conditions, TupleContext context, TupleOperator next) {
    List<Attribute> pair = Lists.concat(step.left().output(), step.right().output());
    this.next = next;
    kind = step.kind();
    codecs =
        new TupleCodec[] {
          TupleCodec.of(step.left().output()), TupleCodec.of(step.right().output())
        };
    leftWidth = step.left().output().size();
    pairWidth = pair.size();
    rest = RowExpressions.compile(conditions, pair, context);
  }

  long pairsTried() {
    return pairsTried;
  }

  /** Gives the changes that follow, and stores the rows. */
  void change(JoinState state, int side, List<WeightedRow> changes) {
    if (changes.isEmpty()) {
      return;
    }
    JoinSide own = state.side(side);
    JoinSide other = state.side(1 - side);
    if (other.rows() > 0 || isGivenAlone(side, false)) {
      List<@Nullable Object[]> rows = new ArrayList<>(changes.size());
      changes.forEach(change -> rows.add(codecs[side].decode(change.bytes)));
      if (rest.isEmpty()) {
        matchAll(side, changes, rows, own, other);
      } else {
        other.update(stored -> matchEach(side, changes, rows, stored));
      }
      for (int i = 0; i < rows.size() && minds(side); i++) {
        giveAlone(
            side,
            rows.get(i),
            changes.get(i).weight,
            (rest.isEmpty() ? other.rows() : changes.get(i).matches) > 0);
      }
    }
    own.change(changes);
  }

  /** Gives what a row comes to apart from its pairs, as the row with nulls of an outer join. */
  void giveAlone(int side, @Nullable Object[] row, long weight, boolean matched) {
    if (!isGivenAlone(side, matched)) {
      return;
    }
    if (kind == ThetaJoin.Kind.MARK) {
      @Nullable Object[] marked = Arrays.copyOf(row, leftWidth + 1);
      marked[leftWidth] = matched;
      next.accept(marked, weight);
    } else {
      next.accept(kind.pairsRows() ? pair(side, row, new Object[0]) : row, weight);
    }
  }

  private boolean isGivenAlone(int side, boolean matched) {
    return minds(side) && (kind == ThetaJoin.Kind.MARK || matched == (kind == ThetaJoin.Kind.SEMI));
  }

  /** Whether it matters if a row of this side has a match. */
  private boolean minds(int side) {
    return side == LEFT ? !kind.isInner() : kind == ThetaJoin.Kind.FULL;
  }

  /**
   * Every row matches, so the other side's count says all, and its rows are read only for a reason.
   */
  private void matchAll(
      int side,
      List<WeightedRow> changes,
      List<@Nullable Object[]> rows,
      JoinSide own,
      JoinSide other) {
    long rowsAfter = own.rows();
    for (WeightedRow change : changes) {
      rowsAfter += change.weight;
    }
    boolean before = own.rows() > 0;
    boolean after = rowsAfter > 0;
    boolean flips = minds(1 - side) && before != after;
    if (!flips && !kind.pairsRows()) {
      return;
    }
    other.update(
        stored -> {
          @Nullable Object[] row = codecs[1 - side].decode(stored.bytes);
          for (int i = 0; i < rows.size() && kind.pairsRows(); i++) {
            next.accept(pair(side, rows.get(i), row), changes.get(i).weight * stored.weight);
          }
          if (flips) {
            flip(1 - side, row, stored.weight, after);
          }
          return false;
        });
  }

  /** Says whether the stored row's count of matches has changed. */
  private boolean matchEach(
      int side, List<WeightedRow> changes, List<@Nullable Object[]> rows, WeightedRow stored) {
    @Nullable Object[] row = codecs[1 - side].decode(stored.bytes);
    long gained = 0;
    for (int i = 0; i < rows.size(); i++) {
      WeightedRow change = changes.get(i);
      @Nullable Object[] pair = pair(side, rows.get(i), row);
      if (rest.allHold(pair, change.weight * stored.weight)) {
        gained += change.weight;
        change.matches += minds(side) ? stored.weight : 0;
        if (kind.pairsRows()) {
          next.accept(pair, change.weight * stored.weight);
        }
      }
    }
    if (gained == 0 || !minds(1 - side)) {
      return false;
    }
    boolean before = stored.matches > 0;
    stored.matches += gained;
    if (before != (stored.matches > 0)) {
      flip(1 - side, row, stored.weight, !before);
    }
    return true;
  }

  /** A row has got its first match, or lost its last. */
  private void flip(int side, @Nullable Object[] row, long weight, boolean matched) {
    giveAlone(side, row, -weight, !matched);
    giveAlone(side, row, weight, matched);
  }

  private @Nullable Object[] pair(int side, @Nullable Object[] row, @Nullable Object[] other) {
    pairsTried++;
    @Nullable Object[] pair = new Object[pairWidth];
    System.arraycopy(row, 0, pair, side == LEFT ? 0 : leftWidth, row.length);
    System.arraycopy(other, 0, pair, side == LEFT ? leftWidth : 0, other.length);
    return pair;
  }
}

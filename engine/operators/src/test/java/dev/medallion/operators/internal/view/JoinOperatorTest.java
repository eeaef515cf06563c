package dev.medallion.operators.internal.view;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.operators.internal.tuple.TupleOperator;
import dev.medallion.pipeline.Layer;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.internal.relation.AttributeFactory;
import dev.medallion.pipeline.internal.relation.TableScan;
import dev.medallion.pipeline.internal.relation.ThetaJoin;
import dev.medallion.pipeline.internal.syntax.Attribute;
import dev.medallion.pipeline.internal.syntax.Syntax;
import dev.medallion.schemas.ColumnType;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class JoinOperatorTest {
  private static final AttributeFactory ATTRIBUTES = new AttributeFactory();
  private static final List<Attribute> LEFT = columns("k", "a");
  private static final List<Attribute> RIGHT = columns("j", "b");

  private final Map<List<Object>, Long> output = new HashMap<>();
  private final CountingState state = new CountingState();
  private boolean onlyAppends;

  static Stream<Arguments> joins() {
    return Stream.of(ThetaJoin.Kind.values())
        .flatMap(kind -> Stream.of("=", "<=>", "= and <", "<").map(on -> Arguments.of(kind, on)));
  }

  /** A few keys get hundreds of rows and then lose them all, so pages are split and merged. */
  @ParameterizedTest
  @MethodSource("joins")
  void equalsANestedLoopAfterEveryFlush(ThetaJoin.Kind kind, String on) {
    Random random = new Random(kind.ordinal());
    List<List<Object[]>> sides = List.of(new ArrayList<>(), new ArrayList<>());
    for (int round = 0; round < 12; round++) {
      JoinOperator join = join(kind, on);
      List<TupleOperator> inputs = join.inputs();
      int large = kind.ordinal() % 2;
      for (int side = 0; side < 2; side++) {
        List<Object[]> rows = sides.get(side);
        for (int left = round == 11 ? rows.size() : random.nextInt(side == large ? 250 : 5);
            left > 0;
            left--) {
          if (!rows.isEmpty() && (round == 11 || random.nextInt(10) < (round < 7 ? 2 : 9))) {
            inputs.get(side).accept(rows.remove(random.nextInt(rows.size())), -1);
          } else {
            Object[] row = {
              random.nextInt(8) == 0 ? null : (long) random.nextInt(2), (long) random.nextInt(900)
            };
            int copies = 1 + random.nextInt(2);
            rows.addAll(Collections.nCopies(copies, row));
            inputs.get(side).accept(row, copies);
          }
        }
      }
      join.flush();
      assertThat(output)
          .as("round " + round)
          .isEqualTo(nestedLoop(kind, on, sides.get(0), sides.get(1)));
    }
    assertThat(state.entries.size()).isZero();
  }

  /** Batches of one row and of thousands, of which many repeat. */
  @ParameterizedTest
  @MethodSource("joins")
  void rowsThatOnlyComeEqualANestedLoop(ThetaJoin.Kind kind, String on) {
    onlyAppends = true;
    Random random = new Random(kind.ordinal());
    List<List<Object[]>> sides = List.of(new ArrayList<>(), new ArrayList<>());
    for (int size : new int[] {1, 150, 150, 1, 3000, 40}) {
      JoinOperator join = join(kind, on);
      for (int side = 0; side < 2; side++) {
        for (int left = side == kind.ordinal() % 2 ? size : 1; left > 0; left--) {
          Object[] row = {(long) random.nextInt(2), (long) random.nextInt(size)};
          sides.get(side).add(row);
          join.inputs().get(side).accept(row, 1);
        }
      }
      join.flush();
    }

    assertThat(output).isEqualTo(nestedLoop(kind, on, sides.get(0), sides.get(1)));
  }

  @Test
  void keyWhoseRowsOnlyComeTakesOneMoreInItsOwnEntry() {
    onlyAppends = true;
    JoinOperator join = join(ThetaJoin.Kind.INNER, "=");
    TupleOperator left = join.inputs().get(0);
    LongStream.range(0, 50_000).forEach(a -> left.accept(new Object[] {1L, a}, 1));
    join.flush();
    state.accesses = 0;

    left.accept(new Object[] {1L, -7L}, 1);
    join.flush();
    assertThat(state.accesses).isEqualTo(2);

    join.inputs().get(1).accept(new Object[] {1L, 0L}, 1);
    join.flush();
    assertThat(output).hasSize(50_001);
  }

  @Test
  void neighbouringKeysShareEntries() {
    JoinOperator join = join(ThetaJoin.Kind.INNER, "=");
    TupleOperator left = join.inputs().get(0);
    LongStream.range(-10_000, 10_000).forEach(k -> left.accept(new Object[] {k, 0L}, 1));
    join.flush();
    assertThat(state.entries.size()).isLessThan(200);
    state.accesses = 0;

    LongStream.range(-50, 50).forEach(k -> join.inputs().get(1).accept(new Object[] {k, 1L}, 1));
    join.flush();

    assertThat(output).hasSize(100);
    assertThat(state.accesses).isLessThan(10);
  }

  @Test
  void changeToAKeyWithManyRowsTouchesFewEntries() {
    JoinOperator join = join(ThetaJoin.Kind.INNER, "=");
    List<TupleOperator> inputs = join.inputs();
    inputs.get(1).accept(new Object[] {1L, 0L}, 1);
    LongStream.range(0, 50_000).forEach(a -> inputs.get(0).accept(new Object[] {1L, a}, 1));
    join.flush();
    state.accesses = 0;

    inputs.get(0).accept(new Object[] {1L, 7L}, -1);
    inputs.get(0).accept(new Object[] {1L, -7L}, 1);
    join.flush();

    assertThat(output).hasSize(50_000).containsKey(List.of(1L, -7L, 1L, 0L));
    assertThat(state.accesses).isLessThan(12);
    state.entries.forEach((key, value) -> assertThat(value.length).isLessThan(16 << 10));
  }

  @Test
  void rowThatComesAndGoesBeforeTheCommitTouchesNothing() {
    JoinOperator join = join(ThetaJoin.Kind.FULL, "=");
    TupleOperator left = join.inputs().get(0);
    left.accept(new Object[] {1L, 2L}, 1);
    left.accept(new Object[] {1L, 2L}, -1);
    join.flush();

    assertThat(state.accesses).isZero();
  }

  private JoinOperator join(ThetaJoin.Kind kind, String on) {
    List<Syntax> conditions =
        Stream.of(on.split(" and ", -1))
            .<Syntax>map(
                operator -> {
                  int column = operator.equals("<") ? 1 : 0;
                  return new Syntax.Apply(
                      operator, LEFT.get(column).reference(), RIGHT.get(column).reference());
                })
            .toList();
    TableName table = new TableName(Layer.SILVER, "t");
    Attribute mark =
        kind == ThetaJoin.Kind.MARK ? ATTRIBUTES.create("found", ColumnType.BOOLEAN) : null;
    ThetaJoin step =
        new ThetaJoin(
            kind, new TableScan(table, LEFT), new TableScan(table, RIGHT), conditions, mark);
    return new JoinOperator(
        step,
        new MemoryTupleContext(state, onlyAppends),
        (row, weight) -> {
          add(output, weight, row);
          assertThat(output.getOrDefault(Arrays.asList(row), 0L)).isNotNegative();
        });
  }

  private static Map<List<Object>, Long> nestedLoop(
      ThetaJoin.Kind kind, String on, List<Object[]> left, List<Object[]> right) {
    Map<List<Object>, Long> rows = new HashMap<>();
    for (Object[] one : left) {
      List<Object[]> matches = right.stream().filter(other -> matches(on, one, other)).toList();
      if (kind.pairsRows()) {
        matches.forEach(other -> add(rows, 1, one[0], one[1], other[0], other[1]));
      }
      if (kind == ThetaJoin.Kind.MARK) {
        add(rows, 1, one[0], one[1], !matches.isEmpty());
      } else if (kind == (matches.isEmpty() ? ThetaJoin.Kind.ANTI : ThetaJoin.Kind.SEMI)) {
        add(rows, 1, one);
      } else if (matches.isEmpty()
          && (kind == ThetaJoin.Kind.LEFT || kind == ThetaJoin.Kind.FULL)) {
        add(rows, 1, one[0], one[1], null, null);
      }
    }
    right.stream()
        .filter(
            other ->
                kind == ThetaJoin.Kind.FULL
                    && left.stream().noneMatch(one -> matches(on, one, other)))
        .forEach(other -> add(rows, 1, null, null, other[0], other[1]));
    return rows;
  }

  private static boolean matches(String on, Object[] one, Object[] other) {
    boolean same = Objects.equals(one[0], other[0]);
    boolean less = (Long) one[1] < (Long) other[1];
    return switch (on) {
      case "<=>" -> same;
      case "<" -> less;
      default -> same && one[0] != null && (less || on.equals("="));
    };
  }

  private static void add(Map<List<Object>, Long> bag, long weight, Object... row) {
    bag.merge(Arrays.asList(row), weight, (old, more) -> old + more == 0 ? null : old + more);
  }

  private static List<Attribute> columns(String... names) {
    return Stream.of(names).map(name -> ATTRIBUTES.create(name, ColumnType.LONG)).toList();
  }
}

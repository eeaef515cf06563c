package dev.medallion.pipeline.internal.optimizer;

import dev.medallion.pipeline.internal.relation.Conditions;
import dev.medallion.pipeline.internal.relation.Equality;
import dev.medallion.pipeline.internal.relation.Lists;
import dev.medallion.pipeline.internal.relation.Projection;
import dev.medallion.pipeline.internal.relation.Relation;
import dev.medallion.pipeline.internal.relation.Selection;
import dev.medallion.pipeline.internal.relation.ThetaJoin;
import dev.medallion.pipeline.internal.syntax.Attribute;
import dev.medallion.pipeline.internal.syntax.Syntax;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Orders a run of inner joins so that each has a key. It starts with the most selective table, and
 * goes on with the most selective one that an equality ties to those before, since that leaves
 * fewest rows to store. Among equals the first written comes first. Parts that no equality connects
 * are paired last.
 *
 * <p>A table waits if it is tied only to columns that have been a key already. Suppliers that were
 * joined to their nation would otherwise meet every customer of that nation, though the line items
 * that link the two can be joined first.
 */
final class JoinOrder {
  /** One of the relations to join. {@code crossed} says that it may be paired with every row. */
  private record Input(Relation relation, boolean crossed) {}

  private final List<Input> inputs = new ArrayList<>();
  private final List<Syntax> conditions;

  /** The operands of the equalities by which inputs have been joined so far. */
  private final Set<Syntax> usedKeys = new HashSet<>();

  JoinOrder(ThetaJoin top, List<Syntax> above) {
    List<Syntax> all = new ArrayList<>();
    gather(top, false, all);
    all.addAll(above);
    conditions = new ArrayList<>(Conditions.conjuncts(all));
  }

  Relation build() {
    List<Input> rest = new ArrayList<>(Lists.map(inputs, this::filtered));
    Input all = connected(rest);
    while (!rest.isEmpty()) {
      all = join(all, connected(rest));
    }
    return all.relation();
  }

  /** Takes out and joins all the inputs that equalities lead to from one of them. */
  private Input connected(List<Input> rest) {
    Input joined = takeMostSelective(rest, rest);
    while (true) {
      Input soFar = joined;
      List<Input> tied = Lists.filter(rest, input -> !ties(soFar, input).isEmpty());
      if (tied.isEmpty()) {
        return joined;
      }
      List<Input> byNewKey =
          Lists.filter(
              tied, input -> !usedKeys.containsAll(Lists.map(ties(soFar, input), Equality::left)));
      joined = join(joined, takeMostSelective(byNewKey.isEmpty() ? tied : byNewKey, rest));
    }
  }

  private static Input takeMostSelective(List<Input> choices, List<Input> rest) {
    Input best =
        Collections.min(choices, Comparator.comparing(input -> Selectivity.of(input.relation())));
    rest.remove(best);
    return best;
  }

  private Input join(Input left, Input right) {
    List<Equality> ties = ties(left, right);
    ties.forEach(tie -> usedKeys.addAll(List.of(tie.left(), tie.right())));
    boolean tied = !ties.isEmpty();
    boolean crossed = left.crossed() || right.crossed();
    return new Input(
        new ThetaJoin(
            crossed && !tied ? ThetaJoin.Kind.CROSS : ThetaJoin.Kind.INNER,
            left.relation(),
            right.relation(),
            take(Lists.concat(left.relation().output(), right.relation().output()))),
        tied ? crossed : left.crossed() && right.crossed());
  }

  /** A projection that only passes columns on does not end the run. */
  private void gather(Relation relation, boolean crossed, List<Syntax> all) {
    if (relation instanceof ThetaJoin join && join.kind().isInner()) {
      gather(join.left(), crossed, all);
      gather(join.right(), join.kind() == ThetaJoin.Kind.CROSS, all);
      all.addAll(join.conditions());
    } else if (relation instanceof Selection selection) {
      gather(selection.input(), crossed, all);
      all.addAll(selection.conditions());
    } else if (relation instanceof Projection projection
        && projection.onlyKeeps()
        && leadsToJoin(projection.input())) {
      gather(projection.input(), crossed, all);
    } else {
      inputs.add(new Input(relation, crossed));
    }
  }

  private static boolean leadsToJoin(Relation relation) {
    return relation instanceof Selection selection
        ? leadsToJoin(selection.input())
        : relation instanceof ThetaJoin join && join.kind().isInner();
  }

  private Input filtered(Input input) {
    List<Attribute> columns = input.relation().output();
    List<Syntax> own = take(columns);
    List<Syntax> implied =
        conditions.stream().flatMap(each -> Conditions.impliedOn(each, columns).stream()).toList();
    return new Input(
        FilterPushdown.push(input.relation(), Lists.concat(own, implied)), input.crossed());
  }

  /** Takes out the conditions that these attributes decide. */
  private List<Syntax> take(List<Attribute> available) {
    List<Syntax> decided =
        Lists.filter(conditions, each -> available.containsAll(Attribute.in(each)));
    conditions.removeAll(decided);
    return decided;
  }

  private List<Equality> ties(Input left, Input right) {
    List<Attribute> first = left.relation().output();
    List<Attribute> second = right.relation().output();
    return conditions.stream()
        .flatMap(each -> Equality.between(each, first, second).stream())
        .toList();
  }
}

package dev.medallion.pipeline.plan;

import dev.medallion.pipeline.GoldTable;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.expression.AggregateCall;
import dev.medallion.pipeline.expression.Expression;
import dev.medallion.pipeline.expression.Scope;
import dev.medallion.pipeline.plan.internal.Aggregate.Bound;
import dev.medallion.pipeline.plan.internal.BoundPlan;
import dev.medallion.pipeline.plan.internal.Filter;
import dev.medallion.pipeline.plan.internal.Join;
import dev.medallion.pipeline.plan.internal.LogicalPlan;
import dev.medallion.pipeline.plan.internal.LogicalPlans;
import dev.medallion.pipeline.plan.internal.TimeColumn;
import dev.medallion.pipeline.plan.internal.Watermark;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.RowSchema;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A gold table compiled against its inputs' columns, for one thread. A joined row is an array of
 * {@link #width} slots.
 *
 * @deprecated Medallion runs a logical plan, of which this is a view. {@link PipelineCheck#shape}
 *     gives a table's columns.
 */
@Deprecated
public final class GoldPlan {
  /** Computes one slot of a row from the others. */
  public record Formula(int slot, Expression expression) {}

  /** An aggregate, and the slot of the group's row that takes its result. */
  public record Aggregate(int slot, AggregateCall call) {}

  private final LogicalPlan plan;
  private final BoundPlan bound;
  private final Optional<Bound> groups;

  /**
   * @param inputs a shape for each of {@link #inputs}
   * @throws PipelineException when the definition does not fit them
   */
  public GoldPlan(GoldTable table, List<Shape> inputs, Pipeline pipeline) {
    plan = new LogicalPlans(pipeline).of(table);
    bound = plan.bind(0, scan -> inputs.get(scan.position()).asInput());
    groups =
        plan.find(dev.medallion.pipeline.plan.internal.Aggregate.class).map(node -> node.in(bound));
  }

  /** The {@code from} table, then the table of each join. */
  public static List<TableName> inputs(GoldTable table) {
    return LogicalPlans.inputs(table);
  }

  /** A name of its own for each input: airports, and airports_2 when it is read again. */
  public static List<String> aliases(GoldTable table) {
    return LogicalPlans.aliases(table);
  }

  /** A join's pairs in an order that does not depend on how the file lists them. */
  public static List<GoldTable.Match> pairs(GoldTable.Join join) {
    return Join.sorted(join.match());
  }

  public int width() {
    return bound.width();
  }

  /**
   * For each column of an input's record, its slot in the joined row, or -1 if nothing reads it.
   */
  public int[] slots(int input, RowSchema record) {
    Map<String, Integer> used = new HashMap<>();
    bound.columnsUsed(input).forEach(field -> used.put(Column.fold(field.name()), field.slot()));
    return record.names().stream()
        .mapToInt(name -> used.getOrDefault(Column.fold(name), -1))
        .toArray();
  }

  /** The columns that must equal the key of this input, in the order of {@link #pairs}. */
  public List<Scope.Slot> match(int input) {
    return plan.root().nodes(Join.class).get(input - 1).in(bound).leftKey().stream()
        .map(field -> new Scope.Slot(field.slot(), field.type()))
        .toList();
  }

  public boolean keeps(@Nullable Object[] joined) {
    return plan.find(Filter.class).map(filter -> filter.in(bound).isTrue(joined)).orElse(true);
  }

  public boolean whereReadsJoined() {
    return plan.find(Filter.class).filter(filter -> filter.readsJoinedIn(bound)).isPresent();
  }

  public @Nullable Long windowTime(@Nullable Object[] joined) {
    return micros(groups.map(Bound::time), joined);
  }

  public @Nullable Long watermarkTime(@Nullable Object[] joined) {
    return micros(plan.find(Watermark.class).map(mark -> mark.in(bound).time()), joined);
  }

  /** Known only to a table with a watermark. */
  public @Nullable Long ingestedAt(@Nullable Object[] joined) {
    return micros(plan.find(Watermark.class).map(mark -> mark.in(bound).ingestedAt()), joined);
  }

  /** Over the joined row. A group's row starts with the window's bounds, if any, then these. */
  public List<Expression> groupBy() {
    return groups.map(Bound::groupBy).orElse(List.of());
  }

  /** Each once. Their arguments are over the joined row. */
  public List<Aggregate> aggregates() {
    return groups.stream()
        .flatMap(each -> each.calls().stream())
        .map(call -> new Aggregate(call.slot(), call.call()))
        .toList();
  }

  public int groupWidth() {
    return groups.map(Bound::width).orElse(0);
  }

  /** The measures over a group's row, or the {@code columns} over a joined row, in order. */
  public List<Formula> formulas() {
    return groups
        .map(each -> each.measures().stream())
        .orElseGet(() -> bound.computations().stream().flatMap(each -> each.assignments().stream()))
        .map(each -> new Formula(each.slot(), each.expression()))
        .toList();
  }

  public List<GoldColumn> columns() {
    return bound.output().fields().stream()
        .map(
            field -> new GoldColumn(field.name(), field.type(), field.slot(), !field.provisional()))
        .toList();
  }

  private static @Nullable Long micros(Optional<TimeColumn> time, @Nullable Object[] joined) {
    return time.map(column -> column.micros(joined)).orElse(null);
  }
}

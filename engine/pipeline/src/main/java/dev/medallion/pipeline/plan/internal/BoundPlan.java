package dev.medallion.pipeline.plan.internal;

import static java.util.Objects.requireNonNull;

import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * A plan bound to its inputs' columns, for the rows of one branch of its union. It holds compiled
 * expressions, so it is for one thread.
 */
public final class BoundPlan {
  /** The values that one node computes for each row, and the row's columns before that. */
  public record Computation(RowType before, List<Assignment> assignments) {}

  record Node(RowType output, List<Field> reads, int computations) {}

  private final LogicalPlan plan;
  private final int branch;
  private final int width;
  private final Set<Integer> slotsRead;
  private final Map<PlanNode, Node> nodes;
  private final Map<PlanNode, Object> details;
  private final List<Computation> computations;

  BoundPlan(
      LogicalPlan plan,
      int branch,
      int width,
      Set<Integer> slotsRead,
      Map<PlanNode, Node> nodes,
      Map<PlanNode, Object> details,
      List<Computation> computations) {
    this.plan = plan;
    this.branch = branch;
    this.width = width;
    this.slotsRead = Set.copyOf(slotsRead);
    this.nodes = nodes;
    this.details = details;
    this.computations = List.copyOf(computations);
  }

  /** How many slots a row has. */
  public int width() {
    return width;
  }

  /** The table's columns. */
  public RowType output() {
    return output(plan.root());
  }

  public RowType output(PlanNode node) {
    return node(node).output();
  }

  /** The columns of the row's record at this {@link Scan#position}. */
  public RowType scanned(int position) {
    return output(plan.scan(branch, position));
  }

  /** The columns that a node evaluates or compares. */
  public List<Field> reads(PlanNode node) {
    return node(node).reads();
  }

  /** The slots of the scanned row whose values some node needs. */
  public Set<Integer> slotsRead() {
    return slotsRead;
  }

  /** The columns at this position that a node reads, or that go into the table as they are. */
  public List<Field> columnsUsed(int position) {
    Set<Integer> used = new HashSet<>(slotsRead());
    if (plan.find(Aggregate.class).isEmpty()) {
      // A column that `columns` overwrites is kept too: a later definition may show it again.
      Stream.concat(Stream.of(plan.root()), plan.root().nodes(Join.class).stream())
          .flatMap(node -> output(node).fields().stream())
          .forEach(field -> used.add(field.slot()));
    }
    return scanned(position).fields().stream()
        .filter(field -> used.contains(field.slot()))
        .toList();
  }

  /** In the order in which a row meets them. */
  public List<Computation> computations() {
    return computations;
  }

  /** How many of the {@link #computations} a row has had when it leaves a node. */
  public int computationsThrough(PlanNode node) {
    return node(node).computations();
  }

  <T> T details(PlanNode node, Class<T> kind) {
    return kind.cast(requireNonNull(details.get(node)));
  }

  private Node node(PlanNode node) {
    return requireNonNull(nodes.get(node));
  }
}

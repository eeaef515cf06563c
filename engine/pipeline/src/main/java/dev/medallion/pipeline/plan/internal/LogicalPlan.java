package dev.medallion.pipeline.plan.internal;

import dev.medallion.pipeline.GoldTable;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.SilverTable;
import dev.medallion.pipeline.TableDefinition;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.internal.relation.InputSchema;
import java.time.ZoneId;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** What one silver or gold table computes. */
public record LogicalPlan(
    TableDefinition table, Write root, LayerRules layerRules, Pipeline pipeline) {

  public LogicalPlan {
    for (PlanNode node : root.input().nodes()) {
      if (node.inputs().stream().anyMatch(TerminalNode.class::isInstance)) {
        throw new IllegalArgumentException(
            node.getClass().getSimpleName() + " cannot follow a terminal node");
      }
    }
  }

  public ZoneId zone() {
    return pipeline.timezone();
  }

  /** The first node of a kind that a row meets. */
  public <T extends PlanNode> Optional<T> find(Class<T> kind) {
    return root.nodes(kind).stream().findFirst();
  }

  public List<Scan> scans() {
    return root.nodes(Scan.class);
  }

  /**
   * The Scan that supplies a row's record at this position: the branch's own input for 0, and the
   * table of the nth join for n.
   */
  public Scan scan(int branch, int position) {
    return scans().stream()
        .filter(scan -> scan.position() == position && (position > 0 || scan.branch() == branch))
        .findFirst()
        .orElseThrow();
  }

  /** The tables of its scans, each once. A view's own name stands for the rows of its query. */
  public List<TableName> scanned() {
    return scans().stream().map(Scan::table).distinct().toList();
  }

  /** Whether it is a view whose query's rows go into the table as they are. */
  public boolean isPlainView() {
    return table.view() != null
        && root.input() instanceof Scan
        && root.drop().isEmpty()
        && root.changes() == null;
  }

  /** The node that takes this one's rows. */
  public PlanNode consumerOf(PlanNode node) {
    return root.nodes().stream()
        .filter(each -> each.inputs().contains(node))
        .findFirst()
        .orElseThrow();
  }

  /** Whether a row that has come in may be taken back, or joined again. */
  public boolean takesRowsBack() {
    return find(Join.class).isPresent()
        || !scans().stream().allMatch(scan -> scan.traits().appendOnly());
  }

  /**
   * Whether its {@code latest} leaves out a version that is replaced within one commit. Such a
   * version still belongs in a change feed, its own or one below, and moves a watermark below.
   */
  public boolean netsVersions() {
    return find(Latest.class).filter(latest -> !latest.winnerMayGo()).isPresent()
        && pipeline().withAllBelow(List.of(table().name())).stream()
            .map(pipeline()::table)
            .noneMatch(
                each ->
                    (each instanceof SilverTable silver && silver.changes())
                        || (each instanceof GoldTable gold && gold.watermark() != null));
  }

  /** Whether some node needs all rows with one key in one task. */
  public boolean isKeyed() {
    return root.nodes().stream().anyMatch(PlanNode::isKeyed)
        || (table.view() != null && scan(0, 0).traits().partitioned());
  }

  /**
   * Compiles the plan for the rows of one branch of its union, or 0 if it has none.
   *
   * @throws PipelineException for the first thing that does not fit these inputs
   */
  public BoundPlan bind(int branch, Function<Scan, InputSchema> inputs) {
    return new PlanBinder(this, branch, inputs).bindAll();
  }
}

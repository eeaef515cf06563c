package dev.medallion.operators.internal.view;

import static java.util.Objects.requireNonNull;

import dev.medallion.operators.internal.output.SchemaErrors;
import dev.medallion.operators.internal.output.TableSchema;
import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.View;
import dev.medallion.pipeline.internal.relation.InputSchema;
import dev.medallion.pipeline.internal.relation.Lists;
import dev.medallion.pipeline.internal.relation.Relation;
import dev.medallion.pipeline.internal.relation.TableScan;
import dev.medallion.pipeline.internal.view.Continuity;
import dev.medallion.pipeline.internal.view.QueryPlan;
import dev.medallion.pipeline.internal.view.RelationText;
import dev.medallion.pipeline.plan.internal.LogicalPlan;
import dev.medallion.pipeline.plan.internal.LogicalPlans;
import dev.medallion.pipeline.plan.internal.QueryTraits;
import dev.medallion.runtime.Notices;
import dev.medallion.runtime.catalog.Catalog;
import dev.medallion.runtime.internal.registry.TableSchemas;
import dev.medallion.runtime.stream.TablePlan;
import dev.medallion.runtime.stream.TableStop;
import dev.medallion.schemas.MedallionException;
import dev.medallion.schemas.RowSchema;
import dev.medallion.schemas.internal.Sha256;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Plans a view over the columns that its tables have, and decides what becomes of it when they
 * change. It goes on where old rows would come out the same, and must otherwise be rebuilt.
 */
public final class ViewPlan {
  /** The note of a stored basis that stands for its plan. */
  private static final String DIGEST = "plan";

  private static final RowSchema NOT_YET =
      new RowSchema(List.of(), Map.of(TableSchema.INCOMPLETE, "true"));

  private final LogicalPlan plan;
  private final View view;
  private final Set<TableName> appendOnly;
  private final boolean keepsArrival;

  public ViewPlan(LogicalPlan plan) {
    LogicalPlans plans = new LogicalPlans(plan.pipeline());
    this.plan = plan;
    view = requireNonNull(plan.table().view());
    appendOnly = Set.copyOf(Lists.filter(view.inputs(), input -> plans.traits(input).appendOnly()));
    keepsArrival = plans.keepsArrival(plan.table());
  }

  /** The query's stages, which come before those of the table's other keys. */
  public List<TablePlan.Stage> stages(TableSchemas schemas) {
    PlannedQuery settled;
    try {
      settled = stored(schemas).orElseGet(() -> first(schemas));
    } catch (PipelineException e) {
      return List.of(stageThatStops(stop(e)));
    } catch (TableStop stop) {
      return List.of(stageThatStops(stop));
    }
    // The stages after these ask for the query's columns as they start.
    register(settled, schemas);
    boolean fused = schemas.topics().partitionCount(schemas.table()) == 1;
    return IntStream.rangeClosed(0, fused ? 0 : QueryStep.of(settled.query().root()).stage())
        .mapToObj(
            stage ->
                new TablePlan.Stage(
                    QueryStep.stageName(stage),
                    stage == 0 ? view.inputs() : List.of(),
                    stage > 0,
                    context -> new QueryStage(this, settled, stage, context)))
        .toList();
  }

  /** See {@link LatePlan#rebuildReason}. */
  public Optional<String> rebuildReason(TableSchemas schemas) {
    try {
      stored(schemas).ifPresent(now -> follow(now, withLatest(now.basis(), schemas)));
      return Optional.empty();
    } catch (TableStop stop) {
      return stop.level() == Notices.Level.ERROR
          ? Optional.empty()
          : Optional.of(MedallionException.causeOf(stop));
    }
  }

  LogicalPlan logical() {
    return plan;
  }

  View view() {
    return view;
  }

  boolean keepsArrival() {
    return keepsArrival;
  }

  boolean onlyAppends(Relation relation) {
    return QueryTraits.onlyAppends(relation, appendOnly::contains);
  }

  /** The plan for a record of an input, which may have a schema that the basis does not cover. */
  PlannedQuery follow(PlannedQuery now, TableName input, RowSchema record, TableSchemas schemas) {
    Basis needed = now.basis().with(view.inputs().indexOf(input), record);
    if (needed.equals(now.basis())) {
      return now;
    }
    return follow(now, withLatest(needed, schemas));
  }

  /**
   * The plan over all that this one's basis and another have.
   *
   * @throws TableStop if there is none, or if it could not go on from this one
   */
  private PlannedQuery follow(PlannedQuery now, Basis other) {
    Basis wider = now.basis().unite(other);
    if (wider.equals(now.basis())) {
      return now;
    }
    try {
      PlannedQuery next = over(wider);
      if (continues(now, next)) {
        return next;
      }
    } catch (PipelineException e) {
      throw stop(e);
    }
    throw outdated(wider.growthSince(now.basis(), view.inputs()));
  }

  /**
   * The plan that can also take the state or the rows that were made over another basis.
   *
   * @throws TableStop if two processes have begun the view at once, over types that differ
   */
  PlannedQuery follow(PlannedQuery now, int basisId, TableSchemas schemas) {
    Basis other = Basis.read(schemas.byId(basisId), view.inputs().size());
    PlannedQuery next = follow(now, other);
    if (!other.equals(next.basis())
        && tryOver(other).filter(theirs -> continues(theirs, next)).isEmpty()) {
      throw new TableStop(
          "%s was begun by two processes at once, while the columns of its tables were changing. %s."
              .formatted(name(), SchemaErrors.replay(plan)));
    }
    return next;
  }

  /** Gives the id of the basis. */
  int register(PlannedQuery query, TableSchemas schemas) {
    schemas.register(TableSchemas.Use.QUERY, query.result());
    return schemas
        .register(TableSchemas.Use.BASIS, query.basis().toSchema(Map.of(DIGEST, digest(query))))
        .schemaId();
  }

  private boolean continues(PlannedQuery before, PlannedQuery after) {
    return Continuity.holds(
        before.query(), after.query(), table -> schemaOf(table, before.basis()).columns());
  }

  private Optional<PlannedQuery> stored(TableSchemas schemas) {
    return schemas.latest(TableSchemas.Use.BASIS).map(this::restore);
  }

  private PlannedQuery restore(RowSchema stored) {
    return tryOver(Basis.read(stored, view.inputs().size()))
        .filter(query -> digest(query).equals(stored.notes().get(DIGEST)))
        .orElseThrow(
            () ->
                outdated(
                    "its query is now planned in another way, or for another limits.row_size"));
  }

  private PlannedQuery first(TableSchemas schemas) {
    return over(withLatest(Basis.ofNothing(view.inputs().size()), schemas));
  }

  /**
   * Adds what the registry has. An input that has had no rows may have declared only some of its
   * columns, so it stays open if the query needs more. A missing name is a mistake only once rows
   * come without it.
   */
  private Basis withLatest(Basis basis, TableSchemas schemas) {
    List<RowSchema> latest =
        Lists.map(view.inputs(), input -> schemas.latest(input).orElse(NOT_YET));
    Basis all = basis;
    for (int input = 0; input < latest.size(); input++) {
      all = all.with(input, latest.get(input));
    }
    if (all.equals(basis) || tryOver(all).isPresent()) {
      return all;
    }
    Basis fitting = basis.unite(all.opened());
    for (int input = 0; input < latest.size(); input++) {
      Basis closed = fitting.with(input, latest.get(input));
      fitting = tryOver(closed).isPresent() ? closed : fitting;
    }
    return fitting;
  }

  /** Empty where the query does not fit these columns. */
  private Optional<PlannedQuery> tryOver(Basis basis) {
    try {
      return Optional.of(over(basis));
    } catch (PipelineException e) {
      return Optional.empty();
    }
  }

  private PlannedQuery over(Basis basis) {
    QueryPlan query = QueryPlan.of(plan.table(), plan.pipeline(), table -> schemaOf(table, basis));
    // The tables below have chosen their state by what the query seemed to be with no columns
    // known.
    if ((keepsArrival && !QueryTraits.isRowWise(query.root()))
        || (!plan.takesRowsBack() && !onlyAppends(query.root()))) {
      throw new PipelineException(
          view.query().place(),
          "a name in the query of %s means another column than it seemed to. Write each column with its table."
              .formatted(name()));
    }
    return new PlannedQuery(basis, query);
  }

  private InputSchema schemaOf(TableName table, Basis basis) {
    InputSchema input = basis.inputs().get(view.inputs().indexOf(table));
    return new InputSchema(input.columns(), input.open(), input.columns().size() > 0);
  }

  /** Of all that the state rests on, which a later release or an edit above may change. */
  private String digest(PlannedQuery query) {
    return Sha256.shortHex(
        QueryStage.FORMAT.current()
            + " "
            + query
                .query()
                .root()
                .nodes()
                .map(
                    node ->
                        List.of(
                            node instanceof TableScan scan
                                ? Catalog.key(plan.pipeline().formerName(scan.table()))
                                : RelationText.name(node),
                            // A removal must fail on the limit just where its row did.
                            onlyAppends(node) ? "appends" : plan.pipeline().limits().rowBytes(),
                            node.expressions(),
                            Lists.map(node.output(), column -> column.id() + " " + column.type())))
                .toList()
                .toString());
  }

  private String name() {
    return plan.pipeline().describe(plan.table().name());
  }

  private TableStop outdated(String cause) {
    return new TableStop(
        "%s must be rebuilt from the topics, since %s.".formatted(name(), cause),
        Notices.Level.INFO);
  }

  private TableStop stop(PipelineException cause) {
    return SchemaErrors.stop(plan, cause);
  }

  private TablePlan.Stage stageThatStops(TableStop stop) {
    return new TablePlan.Stage(
        QueryStep.stageName(0),
        view.inputs(),
        false,
        context -> {
          throw stop;
        });
  }
}

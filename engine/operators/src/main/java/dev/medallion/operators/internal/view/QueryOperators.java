package dev.medallion.operators.internal.view;

import static java.util.Objects.requireNonNull;

import dev.medallion.operators.internal.core.Exchange;
import dev.medallion.operators.internal.core.Lifecycle;
import dev.medallion.operators.internal.tuple.TupleCodec;
import dev.medallion.operators.internal.tuple.TupleContext;
import dev.medallion.operators.internal.tuple.TupleOperator;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.expression.QueryCompiler;
import dev.medallion.pipeline.internal.relation.Relation;
import dev.medallion.pipeline.internal.relation.TableScan;
import dev.medallion.runtime.stream.StepContext;
import dev.medallion.schemas.wire.AvroInput;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The operators that one task runs for one stage of a query. An operator is made only if rows reach
 * it in this stage, and always after the one that takes its rows.
 */
final class QueryOperators implements Lifecycle {
  /** Where the rows of one input of a step go, when they come from an earlier stage. */
  private record Inlet(TupleCodec codec, TupleOperator operator) {}

  private final ViewPlan view;
  private final int basis;
  private final int stage;
  private final boolean fused;
  private final StepContext context;
  private final QueryCompiler compiler;
  private final Supplier<TupleOperator> results;
  private final int width;
  private final CurrentRecord current = new CurrentRecord();
  private final Map<TableName, ScanOperator> scans = new HashMap<>();

  /** By the number of the step that gives the rows. */
  private final Map<Integer, Inlet> inlets = new HashMap<>();

  private final Deque<Lifecycle> upstreamFirst = new ArrayDeque<>();
  private @Nullable TableName lastTable;
  private @Nullable ScanOperator lastScan;

  QueryOperators(ViewPlan view, PlannedQuery query, int basis, int stage, StepContext context) {
    this.view = view;
    this.basis = basis;
    this.stage = stage;
    this.context = context;
    Pipeline pipeline = view.logical().pipeline();
    fused = context.schemas().topics().partitionCount(view.logical().table().name()) == 1;
    compiler = new QueryCompiler(pipeline.timezone(), pipeline.limits());
    results = once(() -> manage(ResultSender.create(view, query, current, context)));
    width = query.result().size();
    wire(QueryStep.of(query.query().root()), results);
  }

  void accept(TableName from, byte[] record) {
    if (!from.equals(lastTable)) {
      lastTable = from;
      lastScan = scanOf(from);
    }
    requireNonNull(lastScan).accept(record);
  }

  /** The rest of a message of a {@link TupleSender}. */
  void receive(AvroInput in) {
    Inlet inlet = inlets.get((int) in.readLong());
    if (inlet == null) {
      throw Exchange.foreign();
    }
    for (long weight = in.readLong(); weight != 0; weight = in.readLong()) {
      inlet.operator().accept(inlet.codec().read(in), weight);
    }
  }

  /** An operator may give rows as it starts, so those after it start first. */
  @Override
  public void start() {
    upstreamFirst.descendingIterator().forEachRemaining(Lifecycle::start);
  }

  @Override
  public void flush() {
    upstreamFirst.forEach(Lifecycle::flush);
  }

  @Override
  public void close() {
    upstreamFirst.forEach(Lifecycle::close);
  }

  /** Even a table that the optimizer has left out has one, which counts its rows as read. */
  private ScanOperator scanOf(TableName table) {
    return scans.computeIfAbsent(
        table, unused -> new ScanOperator(context, current, view.logical().zone()));
  }

  private void wire(QueryStep step, Supplier<TupleOperator> next) {
    if (step.isKeyed()) {
      wireKeyed(step, next);
    } else if (!step.inputs().isEmpty()) {
      Supplier<TupleOperator> operator =
          once(() -> RowOperators.create(step.relation(), contextOf(step), next.get()));
      step.inputs().forEach(input -> wire(input, operator));
    } else if (stage == 0 && step.relation() instanceof TableScan scan) {
      scanOf(scan.table()).add(scan, next.get());
    } else if (stage == 0 && context.task() == 0) {
      manage(RowOperators.values(contextOf(step), next.get()));
    }
  }

  private void wireKeyed(QueryStep step, Supplier<TupleOperator> next) {
    List<TupleOperator> here =
        fused || step.stage() == stage
            ? KeyedOperators.create(step.relation(), contextOf(step), next.get(), this::manage)
            : List.of();
    for (int i = 0; i < step.inputs().size(); i++) {
      int side = i;
      QueryStep input = step.inputs().get(side);
      if (!here.isEmpty()) {
        inlets.put(
            input.number(), new Inlet(TupleCodec.of(input.relation().output()), here.get(side)));
      }
      wire(input, once(() -> fused ? here.get(side) : sender(step, side)));
    }
  }

  private TupleOperator sender(QueryStep step, int side) {
    Relation input = step.inputs().get(side).relation();
    TupleOperator sender = manage(new TupleSender(step, side, basis, context));
    return view.onlyAppends(input) ? sender : manage(new Netting(input.output(), sender));
  }

  private TupleContext contextOf(QueryStep step) {
    return new StepTupleContext(view, step, compiler, current, context, failingRows());
  }

  /** For the query of a test: adds rows of nulls to its result, or takes them back. */
  private @Nullable LongConsumer failingRows() {
    if (view.logical()
        .pipeline()
        .testOf(view.logical().table().name())
        .filter(test -> test.fresh() == null)
        .isEmpty()) {
      return null;
    }
    TupleOperator result = results.get();
    return weight -> result.accept(new Object[width], weight);
  }

  private <T extends Lifecycle> T manage(T part) {
    upstreamFirst.addFirst(part);
    return part;
  }

  private static Supplier<TupleOperator> once(Supplier<TupleOperator> make) {
    List<TupleOperator> made = new ArrayList<>(1);
    return () -> {
      if (made.isEmpty()) {
        made.add(make.get());
      }
      return made.get(0);
    };
  }
}

package dev.medallion.operators.internal.view;

import dev.medallion.operators.internal.core.OneTimeWarning;
import dev.medallion.operators.internal.key.Fingerprint;
import dev.medallion.operators.internal.state.Bytes;
import dev.medallion.operators.internal.state.KeyPrefix;
import dev.medallion.operators.internal.state.MultimapState;
import dev.medallion.operators.internal.state.PrefixedStore;
import dev.medallion.operators.internal.tuple.TupleCodec;
import dev.medallion.operators.internal.tuple.TupleContext;
import dev.medallion.operators.internal.undo.UndoLog;
import dev.medallion.pipeline.expression.EvaluationException;
import dev.medallion.pipeline.expression.QueryCompiler;
import dev.medallion.pipeline.internal.relation.Lists;
import dev.medallion.pipeline.internal.syntax.Attribute;
import dev.medallion.pipeline.plan.internal.QueryTraits;
import dev.medallion.runtime.meta.Counters;
import dev.medallion.runtime.meta.Quarantined;
import dev.medallion.runtime.stream.StepContext;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.MedallionException;
import dev.medallion.schemas.RowSchema;
import dev.medallion.schemas.text.ColumnNames;
import dev.medallion.schemas.wire.AvroOutput;
import dev.medallion.schemas.wire.Change;
import dev.medallion.schemas.wire.RowCodec;
import java.time.ZoneId;
import java.util.List;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * What the operator of one step can reach. It also keeps the rows on which that step has failed.
 */
final class StepTupleContext implements TupleContext {
  private final ViewPlan view;
  private final QueryStep step;
  private final QueryCompiler compiler;
  private final CurrentRecord current;
  private final StepContext context;

  /**
   * Where a test counts a row that it cannot judge, which must not pass. Null for any other view.
   */
  private final @Nullable LongConsumer failingRows;

  private @Nullable MultimapState failed;

  StepTupleContext(
      ViewPlan view,
      QueryStep step,
      QueryCompiler compiler,
      CurrentRecord current,
      StepContext context,
      @Nullable LongConsumer failingRows) {
    this.failingRows = failingRows;
    this.view = view;
    this.step = step;
    this.compiler = compiler;
    this.current = current;
    this.context = context;
  }

  @Override
  public PrefixedStore store() {
    return part(KeyPrefix.QUERY_STEPS);
  }

  @Override
  public QueryCompiler compiler() {
    return compiler;
  }

  @Override
  public ZoneId zone() {
    return view.logical().zone();
  }

  @Override
  public boolean onlyAppends() {
    return step.relation().inputs().stream().allMatch(view::onlyAppends);
  }

  @Override
  public boolean onlyAppends(int input) {
    return view.onlyAppends(step.relation().inputs().get(input));
  }

  @Override
  public boolean ownsEmptyKey() {
    return context.ownerOf(TupleCodec.of(List.of()).encode(new Object[0])) == context.task();
  }

  @Override
  public void warnOnce(String warning) {
    OneTimeWarning once = new OneTimeWarning(context, "step " + step.number());
    if (once.isDue()) {
      once.give(
          "%s: %s %s"
              .formatted(
                  view.view().query().place(),
                  view.logical().pipeline().describeView(view.logical().table().name()),
                  warning));
    }
  }

  /** The entry is stored, since its removal must be the same whatever columns have come since. */
  @Override
  public void quarantine(
      List<Attribute> columns, @Nullable Object[] row, long weight, EvaluationException cause) {
    if (failingRows != null) {
      warnOnce(
          "cannot be computed for a row, which therefore fails it: "
              + MedallionException.causeOf(cause));
      failingRows.accept(weight);
      return;
    }
    if (failed == null) {
      failed = new MultimapState(part(KeyPrefix.FAILED_ROWS));
    }
    Quarantined entry = describe(columns, row, cause);
    AvroOutput out = new AvroOutput();
    TupleCodec.of(columns).write(row, out);
    out.writeString(entry.sourceFile() + " " + entry.sourceRow());
    byte[] id = Fingerprint.of(out.toByteArray()).toBytes();
    out.reset();
    UndoLog.write(entry, out);
    for (long copy = 0; copy < Math.abs(weight); copy++) {
      if (weight > 0) {
        failed.add(id, out.toByteArray());
        count(Change.INSERT, entry);
      } else {
        byte[] stored = failed.take(id);
        count(Change.DELETE, stored == null ? entry : UndoLog.readQuarantined(Bytes.read(stored)));
      }
    }
  }

  /** Before any join or group, the whole record is still at hand, with its file and row. */
  private Quarantined describe(
      List<Attribute> columns, @Nullable Object[] row, EvaluationException cause) {
    String detail =
        view.logical()
            .pipeline()
            .secrets()
            .hide(view.view().query().place() + ": " + MedallionException.causeOf(cause));
    if (QueryTraits.isRowWise(step.relation())) {
      RowCodec codec = context.codecOf(current.record());
      return Quarantined.of(
          Quarantined.EXPRESSION_FAILED,
          codec.schema(),
          codec.decode(current.record()).values(),
          zone(),
          detail);
    }
    List<String> names = ColumnNames.withNoneTaken().addAll(Lists.map(columns, Attribute::name));
    RowSchema schema =
        RowSchema.of(Lists.zip(names, columns, (name, column) -> new Column(name, column.type())));
    return Quarantined.of(Quarantined.EXPRESSION_FAILED, schema, row, zone(), detail);
  }

  private void count(Change change, Quarantined entry) {
    context.audit().quarantine(change, entry);
    context.audit().tally(Counters.IN).add(change.sign());
  }

  private PrefixedStore part(KeyPrefix prefix) {
    AvroOutput number = new AvroOutput();
    number.writeLong(step.number());
    return new PrefixedStore(context.state(), prefix).within(number.toByteArray());
  }
}

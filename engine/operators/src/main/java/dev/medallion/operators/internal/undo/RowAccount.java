package dev.medallion.operators.internal.undo;

import static java.util.Objects.requireNonNull;

import dev.medallion.operators.internal.binding.BoundPlans;
import dev.medallion.operators.internal.output.TableOutput;
import dev.medallion.operators.internal.row.Counter;
import dev.medallion.operators.internal.row.RowChange;
import dev.medallion.operators.internal.row.RowIds;
import dev.medallion.operators.internal.row.RowValues;
import dev.medallion.pipeline.expression.EvaluationException;
import dev.medallion.pipeline.plan.internal.LogicalPlan;
import dev.medallion.runtime.meta.Counters;
import dev.medallion.runtime.meta.Quarantined;
import dev.medallion.runtime.stream.Audit;
import dev.medallion.runtime.stream.StepContext;
import dev.medallion.schemas.MedallionException;
import dev.medallion.schemas.wire.Envelope;
import dev.medallion.schemas.wire.RowCodec;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Carries out the outcome of each row and counts it, so that every row that came in is explained. A
 * removal undoes the outcome that the log has for its row. Filtered rows are not logged: a row that
 * the log lacks was filtered.
 */
public final class RowAccount {
  /** Takes the rows that are kept, and takes them back. */
  @FunctionalInterface
  public interface Destination {
    void accept(Envelope cause, byte[] payload);
  }

  private final LogicalPlan plan;
  private final StepContext context;
  private final BoundPlans plans;
  private final RowIds ids;
  private final TableOutput output;
  private final UndoLog log;
  private final boolean rowsMayGo;
  private final Audit.Tally in;
  private final Outcome filtered;
  private Audit.Tally kept;
  private @Nullable Destination destination;

  public RowAccount(
      LogicalPlan plan, StepContext context, BoundPlans plans, RowIds ids, TableOutput output) {
    this.plan = plan;
    this.context = context;
    this.plans = plans;
    this.ids = ids;
    this.output = output;
    log = new UndoLog(context.state(), context.audit());
    rowsMayGo = plan.takesRowsBack();
    in = context.audit().tally(Counters.IN);
    kept = context.audit().tally(Counters.OUT);
    filtered = new Outcome.Removed(Counter.of(context.audit(), Counters.FILTERED));
  }

  /** Called by the last operator of a stage, with the counter that kept rows count under. */
  public void sendKeptRowsTo(Destination next, String counter) {
    destination = next;
    kept = context.audit().tally(counter);
  }

  public Outcome filtered() {
    return filtered;
  }

  public Outcome failed(RowChange row, EvaluationException cause) {
    String detail = plan.pipeline().secrets().hide(MedallionException.causeOf(cause));
    return setAside(row, Quarantined.EXPRESSION_FAILED, detail);
  }

  /**
   * The row is shown as far as it was computed, or as it was written where the table reads it so.
   */
  public Outcome.SetAside setAside(RowChange row, String reason, @Nullable String detail) {
    if (plan.conventions().takesBackByValue()) {
      RowCodec codec = context.codecOf(row.record());
      return new Outcome.SetAside(
          Quarantined.of(
              reason, codec.schema(), codec.decode(row.record()).values(), plan.zone(), detail));
    }
    RowValues values = plans.load(row);
    @Nullable Object[] shown =
        values.columns().fields().stream().map(field -> values.valueOf(field.slot())).toArray();
    return new Outcome.SetAside(
        Quarantined.of(reason, values.columns().schema(), shown, plan.zone(), detail));
  }

  /** For an addition, carries out this outcome. For a removal, undoes the one that it had. */
  public void settle(RowChange row, Outcome outcome) {
    if (!row.adds()) {
      undo(row);
      return;
    }
    apply(row.envelope(), outcome, row.counters());
    if (rowsMayGo
        && !(outcome.equals(filtered) && row.counters().isEmpty())
        && ids.of(row).length > 0) {
      log.add(ids.of(row), outcome, row.counters());
    }
  }

  public void undo(RowChange row) {
    UndoLog.Entry entry = log.mayHaveAny() ? log.take(ids.of(row)) : null;
    apply(
        row.envelope(),
        entry == null ? filtered : entry.outcome(),
        entry == null ? List.of() : entry.counters());
  }

  /** Whether a row that goes counts nowhere, because an expression failed on it when it came. */
  public boolean hasFailed(RowChange row) {
    UndoLog.Entry entry = log.mayHaveAny() ? log.peek(ids.of(row)) : null;
    return entry != null
        && entry.outcome() instanceof Outcome.SetAside aside
        && aside.row().reason().equals(Quarantined.EXPRESSION_FAILED);
  }

  /** Counts a row as kept, for an operator that can take it back without the log. */
  public void countKept(RowChange row) {
    kept.add(row.change().sign());
    count(row.change().sign(), row.counters());
  }

  /** Counts a row that an operator keeps in its own state: 1 as it comes, and -1 as it goes. */
  public void countUnder(Counter counter, int sign) {
    counter.tally().add(sign);
    in.add(sign);
  }

  /** Quarantines a removal that cannot be carried out, as one more row that came in. */
  public void refuse(Outcome.SetAside removal) {
    apply(Envelope.PLAIN, removal, List.of());
  }

  private void apply(Envelope cause, Outcome outcome, List<Counter> counters) {
    int sign = cause.change().sign();
    if (outcome instanceof Outcome.Kept row) {
      requireNonNull(destination).accept(cause, row.payload());
      kept.add(sign);
    } else if (outcome instanceof Outcome.Removed removed) {
      output.release();
      removed.under().tally().add(sign);
    } else if (outcome instanceof Outcome.SetAside aside) {
      output.release();
      context.audit().quarantine(cause.change(), aside.row());
    }
    count(sign, counters);
  }

  private void count(int sign, List<Counter> counters) {
    in.add(sign);
    for (int i = 0; i < counters.size(); i++) {
      counters.get(i).tally().add(sign);
    }
  }
}

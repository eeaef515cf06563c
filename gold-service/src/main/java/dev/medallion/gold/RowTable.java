package dev.medallion.gold;

import dev.medallion.pipeline.expression.EvaluationException;
import dev.medallion.pipeline.plan.GoldPlan;
import dev.medallion.runtime.meta.Quarantined;
import dev.medallion.runtime.stream.StepContext;
import dev.medallion.schemas.MedallionException;
import dev.medallion.schemas.wire.AvroOutput;
import dev.medallion.schemas.wire.Change;
import dev.medallion.schemas.wire.Envelope;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;
import org.jspecify.annotations.Nullable;

/** A table with no measures: writes each joined row that passes {@code where}, with its columns. */
final class RowTable implements Destination {
  private final Layout layout;
  private final StepContext context;
  private final Plans plans;
  private final Account account;
  private final Identities identities;
  private final Memos written;

  /** Each lasts as long as {@link Plans} keeps its plan, and is weighed with that. */
  private final Map<GoldPlan, Writer> writers = new WeakHashMap<>();

  private final AvroOutput out = new AvroOutput();

  private record Writer(List<GoldPlan.Formula> columns, Output output) {}

  RowTable(Layout layout, StepContext context, Plans plans) {
    this.layout = layout;
    this.context = context;
    this.plans = plans;
    this.account = new Account(layout, context);
    this.identities = new Identities(context, layout.zone());
    this.written = new Memos(context.state(), Stored.ROW);
  }

  @Override
  public void accept(Fact fact) {
    try {
      if (fact.adds()) {
        add(fact);
      } else {
        remove(fact);
      }
    } catch (EvaluationException e) {
      account.quarantined(fact, Quarantined.EXPRESSION_FAILED, MedallionException.causeOf(e));
    }
  }

  private void add(Fact fact) {
    RowReader reader = plans.reader(fact.records);
    @Nullable Object[] row = reader.read(fact.records);
    if (!reader.plan().keeps(row)) {
      account.filtered(fact);
      return;
    }
    if (fact.lateBefore != Fact.NEVER) {
      account.quarantined(fact, Quarantined.LATE, account.behind("Its time is", fact.lateBefore));
      return;
    }
    Writer writer =
        writers.computeIfAbsent(
            reader.plan(), plan -> new Writer(plan.formulas(), new Output(layout, context, plan)));
    for (GoldPlan.Formula column : writer.columns()) {
      row[column.slot()] = column.expression().evaluate(row);
    }
    byte[] record = writer.output().encode(fact.envelope.as(Change.INSERT), row);
    if (layout.isChanging()) {
      written.add(fact.identity(identities), Output.restamp(record, Envelope.PLAIN, out));
    }
    context.emit(layout.table().name(), null, record);
    account.out(fact);
  }

  /** Nothing is computed again: the definition or the types may have changed since. */
  private void remove(Fact fact) {
    byte[] record = written.take(fact.identity(identities));
    if (record == null) {
      account.takeBack(fact);
    } else {
      context.emit(
          layout.table().name(),
          null,
          Output.restamp(record, fact.envelope.as(Change.DELETE), out));
      account.out(fact);
    }
  }
}

package dev.medallion.gold;

import dev.medallion.pipeline.expression.AggregateCall;
import dev.medallion.pipeline.expression.EvaluationException;
import dev.medallion.pipeline.plan.GoldColumn;
import dev.medallion.pipeline.plan.GoldPlan;
import dev.medallion.runtime.meta.Counters;
import dev.medallion.runtime.meta.Quarantined;
import dev.medallion.runtime.stream.StepContext;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.MedallionException;
import dev.medallion.schemas.RowSchema;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.AvroOutput;
import dev.medallion.schemas.wire.Change;
import dev.medallion.schemas.wire.Envelope;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Computes a group's row, and tells the table how it differs from the row that it holds. */
final class Measures {
  private static final byte[] NONE = {};

  private final Layout layout;
  private final StepContext context;
  private final GoldPlan plan;
  private final List<GoldColumn> keys;
  private final List<String> keyNames;
  private final Map<Long, GoldPlan.Aggregate> aggregates = new LinkedHashMap<>();
  private final List<GoldPlan.Formula> formulas;
  private final Output output;
  private final Identities identities;
  private final AvroOutput out = new AvroOutput();

  Measures(Layout layout, StepContext context, GoldPlan plan) {
    this.layout = layout;
    this.context = context;
    this.plan = plan;
    this.keys = plan.columns().subList(0, layout.keyNames().size());
    this.keyNames = layout.keyNames().stream().map(Column::fold).toList();
    plan.aggregates().forEach(aggregate -> aggregates.put(Shares.id(aggregate.call()), aggregate));
    this.formulas = plan.formulas();
    this.output = new Output(layout, context, plan);
    this.identities = new Identities(context, layout.zone());
  }

  void publish(Group group) {
    group.keepOnly(aggregates.keySet());
    @Nullable Object[] row = new Object[plan.groupWidth()];
    try {
      compute(group, row);
      replace(group, output.encode(Envelope.PLAIN, row), NONE);
    } catch (EvaluationException e) {
      replace(group, NONE, QuarantineMemo.write(describe(row, MedallionException.causeOf(e))));
    }
  }

  void withdraw(Group group) {
    replace(group, NONE, NONE);
  }

  private void compute(Group group, @Nullable Object[] row) {
    for (int i = 0; i < keys.size(); i++) {
      Value value = group.columns.get(keyNames.get(i));
      row[keys.get(i).slot()] = value == null ? null : value.as(keys.get(i).type(), layout.zone());
    }
    aggregates.forEach(
        (id, aggregate) -> {
          AggregateCall call = aggregate.call();
          row[aggregate.slot()] =
              group.total(id, Accumulator.Kind.of(call.function())).result(call);
        });
    for (GoldPlan.Formula measure : formulas) {
      row[measure.slot()] = measure.expression().evaluate(row);
    }
  }

  private void replace(Group group, byte[] record, byte[] setAside) {
    if (!isSameRow(group.written, record)) {
      boolean update = group.written.length > 0 && record.length > 0;
      emit(group, update ? Change.UPDATE_PREIMAGE : Change.DELETE, group.written);
      emit(group, update ? Change.UPDATE_POSTIMAGE : Change.INSERT, record);
      group.written = record;
    }
    if (!Arrays.equals(group.setAside, setAside)) {
      quarantine(Change.DELETE, group.setAside);
      quarantine(Change.INSERT, setAside);
      group.setAside = setAside;
    }
  }

  private boolean isSameRow(byte[] one, byte[] other) {
    if (one.length == 0
        || other.length == 0
        || AvroInput.schemaId(one) == AvroInput.schemaId(other)) {
      return Arrays.equals(one, other);
    }
    return Arrays.equals(identities.of(one), identities.of(other));
  }

  private void emit(Group group, Change change, byte[] record) {
    if (record.length > 0) {
      context.emit(
          layout.table().name(), group.key, Output.restamp(record, group.newest.as(change), out));
    }
  }

  /** The account is of the {@code from} table's rows, and those still count in their group. */
  private void quarantine(Change change, byte[] memo) {
    if (memo.length > 0) {
      context.audit().quarantine(change, QuarantineMemo.read(memo));
      context.audit().tally(Counters.QUARANTINED).add(-change.sign());
    }
  }

  /** The group's keys, and its aggregates by their text. */
  private Quarantined describe(@Nullable Object[] row, String detail) {
    List<Column> columns = new ArrayList<>();
    List<@Nullable Object> values = new ArrayList<>();
    for (GoldColumn key : keys) {
      columns.add(new Column(key.name(), key.type()));
      values.add(row[key.slot()]);
    }
    for (GoldPlan.Aggregate aggregate : aggregates.values()) {
      String name = aggregate.call().canonicalText();
      if (columns.stream().noneMatch(column -> column.name().equalsIgnoreCase(name))) {
        columns.add(new Column(name, aggregate.call().resultType()));
        values.add(row[aggregate.slot()]);
      }
    }
    return Quarantined.of(
        Quarantined.EXPRESSION_FAILED,
        RowSchema.of(columns),
        values.toArray(),
        layout.zone(),
        detail);
  }
}

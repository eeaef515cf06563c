package dev.medallion.gold;

import dev.medallion.pipeline.expression.AggregateCall;
import dev.medallion.pipeline.expression.EvaluationException;
import dev.medallion.pipeline.expression.Expression;
import dev.medallion.pipeline.plan.GoldColumn;
import dev.medallion.pipeline.plan.GoldPlan;
import dev.medallion.runtime.meta.Quarantined;
import dev.medallion.runtime.stream.StepContext;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.MedallionException;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;
import org.jspecify.annotations.Nullable;

/** Filters each joined row, and adds it to the share of its group in each of its windows. */
final class Grouping implements Destination {
  /** A plan's expressions, and room for their values. */
  private static final class Compiled {
    final Expression[] groupBy;
    final List<AggregateCall> calls;
    final long[] ids;
    final ColumnType[] keyTypes;
    final @Nullable Object[] key;
    final @Nullable Expression[] arguments;
    final ColumnType[] types;
    final boolean[] onlyIfTrue;
    final @Nullable Object[] values;

    Compiled(GoldPlan plan, int keys) {
      groupBy = plan.groupBy().toArray(Expression[]::new);
      calls = plan.aggregates().stream().map(GoldPlan.Aggregate::call).toList();
      ids = calls.stream().mapToLong(Shares::id).toArray();
      keyTypes =
          plan.columns().stream().limit(keys).map(GoldColumn::type).toArray(ColumnType[]::new);
      key = new Object[keys];
      arguments = new Expression[calls.size()];
      types = new ColumnType[calls.size()];
      onlyIfTrue = new boolean[calls.size()];
      values = new Object[calls.size()];
      for (int i = 0; i < arguments.length; i++) {
        Expression argument = calls.get(i).argument();
        arguments[i] = argument;
        types[i] = argument == null ? ColumnType.BOOLEAN : argument.type();
        onlyIfTrue[i] = calls.get(i).function() == AggregateCall.Function.COUNT_IF;
      }
    }

    /**
     * Everything that can fail happens here, before anything is added. An aggregate that is newer
     * than the row's revision gets no value, and so cannot fail on it.
     */
    void evaluate(@Nullable Object[] row, Revisions revisions, long revision) {
      int first = key.length - groupBy.length;
      for (int i = 0; i < groupBy.length; i++) {
        key[first + i] = groupBy[i].evaluate(row);
      }
      for (int i = 0; i < arguments.length; i++) {
        if (!revisions.had(revision, ids[i])) {
          values[i] = null;
          continue;
        }
        Expression argument = arguments[i];
        Object value = argument == null ? (Object) true : argument.evaluate(row);
        values[i] = onlyIfTrue[i] && value instanceof Boolean holds && !holds ? null : value;
      }
    }
  }

  private final Layout layout;
  private final Plans plans;
  private final @Nullable Windows windows;
  private final Account account;
  private final Shares shares;
  private final Revisions revisions;

  /** Each lasts as long as {@link Plans} keeps its plan, and is weighed with that. */
  private final Map<GoldPlan, Compiled> byPlan = new WeakHashMap<>();

  private @Nullable RowReader lastReader;
  private @Nullable Compiled last;

  Grouping(Layout layout, StepContext context, Plans plans) {
    this.layout = layout;
    this.plans = plans;
    this.windows = Windows.of(layout.table());
    this.account = new Account(layout, context);
    this.shares = new Shares(layout, context);
    this.revisions = new Revisions(layout, context);
  }

  @Override
  public void accept(Fact fact) {
    // The measure that failed on it may be gone by now, so evaluating it again would not tell.
    if (!fact.adds() && account.isSetAsideAsFailed(fact)) {
      account.takeBack(fact);
      return;
    }
    Compiled compiled;
    Long time;
    long revision;
    try {
      RowReader reader = plans.reader(fact.records);
      @Nullable Object[] row = reader.read(fact.records);
      GoldPlan plan = reader.plan();
      time = windows == null ? plan.watermarkTime(row) : plan.windowTime(row);
      if (!plan.keeps(row) || (windows != null && time == null)) {
        account.filtered(fact);
        return;
      }
      compiled = compiledFor(reader);
      revision = fact.adds() ? revisions.current() : revisions.take(fact);
      compiled.evaluate(row, revisions, revision);
    } catch (EvaluationException e) {
      account.quarantined(fact, Quarantined.EXPRESSION_FAILED, MedallionException.causeOf(e));
      return;
    }
    if (fact.adds()) {
      revisions.note(fact);
    }
    if (time == null) {
      add(fact, compiled, Shares.OPEN, revision);
      account.out(fact);
    } else {
      addInTime(fact, compiled, time, revision);
    }
  }

  @Override
  public void flush() {
    shares.flush();
  }

  @Override
  public void close() {
    shares.discard();
  }

  /**
   * A row counts in those of its windows that are open, and is quarantined if any is not, so that
   * every window that lacks it is explained. With no window its time stands for the end of one.
   */
  private void addInTime(Fact fact, Compiled compiled, long time, long revision) {
    long count = windows == null ? 1 : windows.count(time);
    long end = windows == null ? time : windows.firstEnd(time);
    long late = 0;
    boolean closed = false;
    for (long window = 0; window < count; window++) {
      if (end < fact.lateBefore) {
        late++;
      } else if (end < fact.closedBefore && layout.groupsHaveOneTime()) {
        closed = true;
      } else {
        if (windows != null) {
          compiled.key[0] = end - windows.size();
          compiled.key[1] = end;
        }
        add(fact, compiled, layout.closesGroups() ? end : Shares.OPEN, revision);
      }
      end += windows == null ? 0 : windows.slide();
    }
    if (closed) {
      account.lateRemoval(fact);
    } else if (late == 0) {
      account.out(fact);
    } else {
      String what =
          late < count
              ? "It counts in %d of its %d windows. The others end".formatted(count - late, count)
              : windows == null
                  ? "Its time is"
                  : count == 1 ? "Its window ends" : "Its windows end";
      account.quarantined(fact, Quarantined.LATE, account.behind(what, fact.lateBefore));
    }
  }

  private void add(Fact fact, Compiled compiled, long end, long revision) {
    if (!revisions.hadGrouping(revision)) {
      return;
    }
    Shares.Share share = shares.of(compiled.keyTypes, compiled.key, end);
    int sign = fact.sign();
    int grown = 0;
    for (int i = 0; i < compiled.values.length; i++) {
      Object value = compiled.values[i];
      if (value != null) {
        grown += share.totals[i].add(compiled.types[i], value, sign);
      }
    }
    shares.count(share, fact.envelope, grown);
  }

  @SuppressWarnings("ReferenceEquality") // There is one reader for each combination of schemas.
  private Compiled compiledFor(RowReader reader) {
    if (last == null || reader != lastReader) {
      last =
          byPlan.computeIfAbsent(
              reader.plan(), plan -> new Compiled(plan, layout.keyNames().size()));
      lastReader = reader;
      revisions.begin(last.ids);
      shares.use(last.calls, last.ids);
    }
    return last;
  }
}

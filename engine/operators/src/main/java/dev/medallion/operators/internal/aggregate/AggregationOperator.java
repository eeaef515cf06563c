package dev.medallion.operators.internal.aggregate;

import dev.medallion.operators.internal.state.ByteKey;
import dev.medallion.operators.internal.state.Bytes;
import dev.medallion.operators.internal.state.PrefixedStore;
import dev.medallion.operators.internal.tuple.Results;
import dev.medallion.operators.internal.tuple.TupleCodec;
import dev.medallion.operators.internal.tuple.TupleContext;
import dev.medallion.operators.internal.tuple.TupleOperator;
import dev.medallion.pipeline.Limits;
import dev.medallion.pipeline.expression.AggregateCall;
import dev.medallion.pipeline.expression.EvaluationException;
import dev.medallion.pipeline.expression.QueryCompiler;
import dev.medallion.pipeline.internal.relation.Aggregation;
import dev.medallion.pipeline.internal.relation.Definition;
import dev.medallion.pipeline.internal.syntax.Attribute;
import dev.medallion.pipeline.internal.syntax.Syntax;
import dev.medallion.runtime.internal.MemoryBudget;
import dev.medallion.runtime.internal.paged.PagedMap;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.AvroOutput;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The groups of a view. A group's entry has its count of rows, the results that it last gave, and
 * its totals. Changes are added up in memory until a flush, or until memory runs short. They then
 * meet the stored groups in the order of their keys, since neighbouring groups share a page.
 */
public final class AggregationOperator implements TupleOperator {
  private static final int MEMORY_BYTES = 128 << 20;
  private static final int BYTES_AROUND_A_GROUP = 240;
  private static final byte GROUPS = 'g';
  private static final byte VALUES = 'v';

  /** What has come to a group and gone from it since the last flush. */
  private static final class Changed {
    final byte[] key;
    final Aggregator.Totals totals;
    long rows;

    Changed(byte[] key, Aggregator.Totals totals) {
      this.key = key;
      this.totals = totals;
    }
  }

  private final Aggregation node;
  private final TupleContext context;
  private final List<Attribute> input;
  private final PagedMap groups;
  private final PrefixedStore values;
  private final Aggregator aggregator;
  private final TupleCodec keyOfRow;
  private final TupleCodec keys;
  private final Results results;
  private final Map<ByteKey, Changed> changed = new LinkedHashMap<>();
  private final MemoryBudget.Allowance memory = MemoryBudget.PROCESS.allow(MEMORY_BYTES);
  private final ByteKey probe = new ByteKey(Bytes.NONE);
  private final AvroOutput out = new AvroOutput();

  private AggregationOperator(Aggregation node, TupleContext context, TupleOperator next) {
    this.node = node;
    this.context = context;
    input = node.input().output();
    groups = context.store().within(new byte[] {GROUPS}).paged(PagedMap.Layout.BATCHES);
    values = context.store().within(new byte[] {VALUES});
    List<AggregateCall> calls =
        node.aggregates().stream()
            .map(each -> context.compiler().aggregate((Syntax.Aggregate) each.value(), input))
            .toList();
    aggregator = new Aggregator(calls, context, !context.onlyAppends());
    keyOfRow = TupleCodec.ofKey(node.keys(), input);
    keys = TupleCodec.ofKey(node.keys(), node.keys());
    results =
        new Results(
            node.keys(),
            node.aggregates().stream().map(Definition::attribute).toList(),
            context,
            next);
  }

  public static TupleOperator create(Aggregation node, TupleContext context, TupleOperator next) {
    return new AggregationOperator(node, context, next);
  }

  /** What it has in its state, for {@code explain}. */
  public static String keeps(Aggregation node, boolean onlyAppends) {
    if (node.aggregates().isEmpty() && !node.keys().isEmpty()) {
      return "each distinct row, with its count";
    }
    QueryCompiler compiler = new QueryCompiler(ZoneOffset.UTC, Limits.DEFAULT);
    List<String> withValues =
        node.aggregates().stream()
            .map(each -> (Syntax.Aggregate) each.value())
            .filter(
                each ->
                    Aggregator.keepsValues(
                        compiler.aggregate(each, node.input().output()), !onlyAppends))
            .map(each -> each.call().name() + (each.distinct() ? "(distinct)" : ""))
            .distinct()
            .toList();
    return (node.keys().isEmpty() ? "the totals" : "the totals of each group")
        + (withValues.isEmpty() ? "" : ", and each value behind " + String.join(", ", withValues));
  }

  /** With no keys there is one row even before any input. The first flush gives it. */
  @Override
  public void start() {
    if (node.keys().isEmpty() && context.ownsEmptyKey()) {
      groupOf(new Object[input.size()]);
    }
  }

  @Override
  public void accept(@Nullable Object[] row, long weight) {
    @Nullable Object[] arguments;
    try {
      arguments = aggregator.argumentsOf(row);
    } catch (EvaluationException e) {
      context.quarantine(input, row, weight, e);
      return;
    }
    Changed group = groupOf(row);
    group.rows += weight;
    int grown = group.totals.add(arguments, weight);
    if (grown != 0) {
      memory.add(grown);
    }
    if (memory.isFull()) {
      flush();
    }
  }

  @Override
  public void flush() {
    List<Changed> lastFirst = new ArrayList<>(changed.values());
    changed.clear();
    lastFirst.sort((one, other) -> Arrays.compareUnsigned(other.key, one.key));
    // A group grows by its stored totals, so each is let go as soon as it is done.
    while (!lastFirst.isEmpty()) {
      publish(lastFirst.remove(lastFirst.size() - 1));
    }
    groups.flush();
    memory.clear();
  }

  @Override
  public void close() {
    changed.clear();
    groups.discard();
    memory.clear();
  }

  private Changed groupOf(@Nullable Object[] row) {
    out.reset();
    keyOfRow.write(row, out);
    probe.point(out.array(), out.size());
    Changed group = changed.get(probe);
    if (group == null) {
      ByteKey key = probe.copy();
      group = new Changed(key.array(), aggregator.begin(values.within(key.array())));
      changed.put(key, group);
      memory.add(BYTES_AROUND_A_GROUP + 2L * key.array().length + group.totals.heapBytes());
    }
    return group;
  }

  private void publish(Changed group) {
    byte[] key = group.key;
    byte[] stored = groups.get(key);
    byte[] given = null;
    if (stored != null) {
      AvroInput in = Bytes.read(stored);
      group.rows += in.readLong();
      given = in.readBytes();
      group.totals.read(in);
    }
    group.totals.store();
    byte[] now = null;
    if (group.rows > 0 || node.keys().isEmpty()) {
      now = resultsOf(group.totals);
      out.reset();
      out.writeLong(group.rows);
      out.writeBytes(now);
      group.totals.write(out);
      groups.put(key, out.toByteArray());
    } else if (stored != null) {
      groups.take(key);
    }
    if (!Arrays.equals(given, now)) {
      results.replace(keys.decode(key), given, now);
    }
  }

  private byte[] resultsOf(Aggregator.Totals totals) {
    @Nullable Object[] computed = results.blank();
    for (int i = 0; i < node.aggregates().size(); i++) {
      try {
        computed[i] = totals.result(i);
      } catch (EvaluationException e) {
        results.fail(computed, e);
      }
    }
    return results.encode(computed);
  }
}

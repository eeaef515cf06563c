package dev.medallion.operators.internal.join;

import static java.util.Objects.requireNonNull;

import dev.medallion.operators.internal.binding.PerSchema;
import dev.medallion.operators.internal.core.Exchange;
import dev.medallion.operators.internal.core.Operator;
import dev.medallion.operators.internal.core.OperatorContext;
import dev.medallion.operators.internal.row.RowChange;
import dev.medallion.operators.internal.state.Bytes;
import dev.medallion.pipeline.expression.EvaluationException;
import dev.medallion.pipeline.plan.internal.Field;
import dev.medallion.pipeline.plan.internal.Join;
import dev.medallion.schemas.RowSchema;
import dev.medallion.schemas.wire.AvroOutput;
import dev.medallion.schemas.wire.Change;
import dev.medallion.schemas.wire.Row;
import dev.medallion.schemas.wire.RowCodec;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Sends both sides of a join to the task that owns their key. */
final class JoinSender implements Operator {
  /** The slots of a key's columns, over the values that hold them. */
  private record KeyColumns(List<Field> fields, @Nullable Object[] slots) {}

  private final Join node;
  private final OperatorContext context;
  private final Exchange exchange;
  private final MatchKey.Maker keys;
  private final PerSchema<KeyColumns> leftKey;
  private final Map<Integer, List<Field>> rightKey = new HashMap<>();
  private final ColumnPruner pruner;

  JoinSender(Join node, OperatorContext context, Exchange exchange) {
    this.node = node;
    this.context = context;
    this.exchange = exchange;
    keys = new MatchKey.Maker(context.plan().zone());
    leftKey =
        context.perSchema(
            node.left(), row -> new KeyColumns(node.in(row.plan()).leftKey(), row.slots()));
    pruner = new ColumnPruner(context, 0);
  }

  @Override
  public void accept(RowChange row) {
    if (row.records()[0] == null) {
      sendRight(requireNonNull(row.records()[node.right().position()]));
      return;
    }
    byte[] id = context.ids().of(row);
    // The first join prunes the row for all. A late row stays whole, for the quarantine.
    boolean prunes = node.right().position() == 1 && row.lateBefore() == RowChange.NEVER;
    sendLeft(prunes ? row.with(0, pruner.prune(row.record())) : row, id);
  }

  /** Rows that can match nothing are spread by their id, so that no task gets them all. */
  private void sendLeft(RowChange row, byte[] id) {
    MatchKey key = keyOf(row);
    AvroOutput out = exchange.begin(Exchange.Kind.LEFT_ROW);
    out.writeBoolean(row.adds());
    out.writeLong(row.envelope().arrival());
    out.writeBytes(id);
    out.writeBytes(key == null ? Bytes.NONE : key.bucket);
    if (key != null) {
      key.write(out);
    }
    LeftRows.write(row, context.inputIds(), out);
    exchange.send(key == null ? id : key.bucket);
  }

  private void sendRight(byte[] record) {
    RowCodec codec = context.step().codecOf(record);
    Row row = codec.decode(record);
    // Skip the pre-image: its post-image follows, and removing the row first would leave its left
    // rows unmatched for a moment.
    if (row.envelope().change() == Change.UPDATE_PREIMAGE) {
      return;
    }
    List<Field> columns =
        rightKey.computeIfAbsent(codec.schemaId(), unused -> keyColumns(codec.schema()));
    MatchKey key = columns.size() < node.match().size() ? null : keys.of(columns, row.values());
    if (key != null) {
      AvroOutput out = exchange.begin(Exchange.Kind.RIGHT_ROW);
      out.writeBytes(key.bucket);
      key.write(out);
      out.writeBytes(record);
      exchange.send(key.bucket);
    }
  }

  private @Nullable MatchKey keyOf(RowChange row) {
    try {
      KeyColumns key = leftKey.load(row);
      return keys.of(key.fields(), key.slots());
    } catch (EvaluationException e) {
      // The operator after the joins meets the same failure, and quarantines the row.
      return null;
    }
  }

  /** Those that the schema has. One that it lacks is null in every row. */
  private List<Field> keyColumns(RowSchema schema) {
    return node.match().stream()
        .map(pair -> schema.indexOf(pair.there().value()))
        .filter(index -> index >= 0)
        .map(index -> new Field(schema.column(index).name(), schema.column(index).type(), index))
        .toList();
  }
}

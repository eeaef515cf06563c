package dev.medallion.operators.internal.join;

import dev.medallion.operators.internal.core.OperatorContext;
import dev.medallion.operators.internal.row.RecordCursor;
import dev.medallion.pipeline.expression.EvaluationException;
import dev.medallion.pipeline.plan.internal.BoundPlan;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.Lineage;
import dev.medallion.schemas.RowSchema;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.AvroOutput;
import dev.medallion.schemas.wire.Envelope;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * Cuts one input's records down to the columns that the plan uses, before they are stored or sent.
 */
final class ColumnPruner {
  private record Pruning(RecordCursor cursor, int[] kept, int schemaId) {}

  private final OperatorContext context;
  private final int position;
  private final Map<Integer, Pruning> bySchema = new HashMap<>();
  private final AvroOutput out = new AvroOutput();

  ColumnPruner(OperatorContext context, int position) {
    this.context = context;
    this.position = position;
  }

  byte[] prune(byte[] record) {
    Pruning pruning = bySchema.computeIfAbsent(AvroInput.schemaId(record), id -> plan(record));
    pruning.cursor().load(record);
    out.begin(pruning.schemaId(), Envelope.PLAIN);
    for (int column : pruning.kept()) {
      pruning.cursor().copy(column, column + 1, out);
    }
    pruning.cursor().release();
    return out.toByteArray();
  }

  private Pruning plan(byte[] record) {
    RecordCursor cursor = new RecordCursor(context.step().codecOf(record));
    RowSchema source = cursor.schema();
    Predicate<Column> used = used(record);
    int[] kept =
        IntStream.range(0, source.size()).filter(i -> used.test(source.column(i))).toArray();
    RowSchema pruned = RowSchema.of(IntStream.of(kept).mapToObj(source::column).toList());
    return new Pruning(cursor, kept, context.step().registerPrivate(pruned).schemaId());
  }

  /** Left rows also keep what says where they came from. */
  private Predicate<Column> used(byte[] record) {
    try {
      BoundPlan plan =
          context.plans().load(context.inputIds().row(Envelope.PLAIN, 0, position, record)).plan();
      Set<String> names = new HashSet<>();
      plan.columnsUsed(position).forEach(field -> names.add(Column.fold(field.name())));
      return column ->
          names.contains(Column.fold(column.name()))
              || (position == 0
                  && (column.equals(Lineage.SOURCE_FILE) || column.equals(Lineage.SOURCE_ROW)));
    } catch (EvaluationException e) {
      // The row will be quarantined for this, with all its columns.
      return column -> true;
    }
  }
}

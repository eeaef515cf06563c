package dev.medallion.operators.internal.dedup;

import dev.medallion.operators.internal.binding.PerSchema;
import dev.medallion.operators.internal.core.Operator;
import dev.medallion.operators.internal.core.OperatorContext;
import dev.medallion.operators.internal.key.Fingerprint;
import dev.medallion.operators.internal.row.RowChange;
import dev.medallion.operators.internal.row.RowHasher;
import dev.medallion.operators.internal.row.RowIds;
import dev.medallion.operators.internal.undo.RowAccount;
import dev.medallion.pipeline.expression.EvaluationException;
import dev.medallion.pipeline.plan.internal.Dedup;
import dev.medallion.pipeline.plan.internal.Field;
import org.jspecify.annotations.Nullable;

/** Takes the fingerprint of each row's compared columns. */
final class DedupOperator implements Operator {
  private record Compared(RowHasher hasher, @Nullable Field ingestedAt, @Nullable Object[] slots) {}

  private final Deduplicator rows;
  private final Operator next;
  private final RowAccount account;
  private final RowIds ids;
  private final PerSchema<Compared> compared;

  DedupOperator(Dedup node, OperatorContext context, Deduplicator rows, Operator next) {
    this.rows = rows;
    this.next = next;
    account = context.account();
    ids = context.ids();
    compared =
        context.perSchema(
            node.input(),
            row -> {
              Dedup.Bound bound = node.in(row.plan());
              return new Compared(
                  RowHasher.of(row, bound.compared(), context.plan().zone()),
                  bound.ingestedAt(),
                  row.slots());
            });
  }

  @Override
  public void accept(RowChange row) {
    if (row.adds()) {
      add(row);
    } else if (row.dedupKey().length > 0) {
      rows.remove(row.change(), row.dedupKey());
    } else {
      // The row was quarantined before it reached the dedup. Pass the removal on, for the undo log
      // to reverse that.
      next.accept(row);
    }
  }

  private void add(RowChange row) {
    Compared columns;
    try {
      columns = compared.load(row);
    } catch (EvaluationException e) {
      account.settle(row, account.failed(row, e));
      return;
    }
    Fingerprint fingerprint = columns.hasher().hash();
    Field field = columns.ingestedAt();
    long ingestedAt =
        field != null && columns.slots()[field.slot()] instanceof Long time ? time : 0;
    if (ids.of(row).length > 0) {
      row.setDedupKey(
          RetractingDedup.dedupKey(fingerprint, ingestedAt, row.envelope(), ids.of(row)));
    }
    rows.add(row, fingerprint, ingestedAt);
  }
}

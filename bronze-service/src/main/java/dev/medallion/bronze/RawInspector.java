package dev.medallion.bronze;

import dev.medallion.runtime.stream.RowKey;
import dev.medallion.runtime.stream.StepContext;
import dev.medallion.schemas.RowSchema;
import dev.medallion.schemas.internal.RawPlace;
import dev.medallion.schemas.internal.RecordChange;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.internal.NotData;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What a raw record says of itself, before it is typed. For one thread. */
final class RawInspector {
  private final TypingPlan plan;
  private final StepContext context;
  private int lastRawId = -1;

  /** Null while the records' schema marks no rows as not data. */
  private @Nullable RowSchema marked;

  RawInspector(TypingPlan plan, StepContext context) {
    this.plan = plan;
    this.context = context;
  }

  RowSchema schemaOf(byte[] record) {
    return context.codecOf(record).schema();
  }

  RawPlace place(byte[] record) {
    return RawPlace.of(record, schemaOf(record));
  }

  /** The records of a withdrawn file are left out, so they add no column, type or count. */
  boolean isWithdrawn(byte[] record) {
    if (plan.withdrawals().byPath().isEmpty()) {
      return false;
    }
    RawPlace place = place(record);
    return plan.withdrawals().excludes(place.file(), place.envelope().arrival());
  }

  /** What the row is, in words, if the watcher has marked it as not data. */
  @Nullable String notData(byte[] record) {
    int rawId = AvroInput.schemaId(record);
    if (rawId != lastRawId) {
      RowSchema schema = schemaOf(record);
      marked = NotData.isMarkedIn(schema) ? schema : null;
      lastRawId = rawId;
    }
    return marked == null ? null : NotData.of(record, marked);
  }

  /** Whether a record of data takes its row back. */
  boolean isRemoval(byte[] record) {
    return plan.table().takesRowsBack() && !RecordChange.of(record).adds();
  }

  /** See {@link dev.medallion.runtime.stream.Step#rowOf}. */
  Optional<RowKey> rowOf(byte[] record) {
    return plan.table().takesRowsBack()
        ? Optional.of(RowKey.of(RecordChange.of(record), "raw", place(record).key()))
        : Optional.empty();
  }
}

package dev.medallion.bronze;

import dev.medallion.runtime.internal.LruCache;
import dev.medallion.runtime.internal.MemoryBudget;
import dev.medallion.runtime.stream.StepContext;
import dev.medallion.schemas.text.RawLayout;
import dev.medallion.schemas.wire.AvroInput;
import org.jspecify.annotations.Nullable;

/** The typers of the raw schemas that a step has met lately. For one thread. */
final class Typers {
  static final int MOST_BYTES = 16 << 20;

  private final TypingPlan plan;
  private final StepContext context;
  private final LruCache<Integer, RowTyper> byRawId =
      new LruCache<>(MemoryBudget.PROCESS.allow(MOST_BYTES), (id, typer) -> typer.heapBytes());
  private @Nullable RowTyper last;
  private int lastRawId;
  private int schemaId;

  Typers(TypingPlan plan, StepContext context) {
    this.plan = plan;
    this.context = context;
  }

  /** {@code table} has the columns after this record. */
  RowTyper of(byte[] record, RegisteredColumns table) {
    if (table.schemaId() != schemaId) {
      clear();
      schemaId = table.schemaId();
    }
    int rawId = AvroInput.schemaId(record);
    if (last == null || rawId != lastRawId) {
      RowTyper known = byRawId.get(rawId);
      last = known == null ? make(record, table) : known;
      lastRawId = rawId;
      byRawId.put(rawId, last);
    }
    return last;
  }

  void clear() {
    byRawId.clear();
    last = null;
  }

  private RowTyper make(byte[] record, RegisteredColumns table) {
    RawLayout layout = RawLayout.of(context.codecOf(record).schema());
    return new RowTyper(
        layout, table.columns(), table.schemaId(), plan.table().options(), plan.zone());
  }
}

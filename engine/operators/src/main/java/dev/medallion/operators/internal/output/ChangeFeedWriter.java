package dev.medallion.operators.internal.output;

import dev.medallion.operators.internal.state.Bytes;
import dev.medallion.operators.internal.state.KeyPrefix;
import dev.medallion.operators.internal.state.PrefixedStore;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.plan.internal.Write;
import dev.medallion.runtime.stream.StepContext;
import dev.medallion.schemas.RowSchema;
import dev.medallion.schemas.wire.Change;
import dev.medallion.schemas.wire.Envelope;
import dev.medallion.schemas.wire.Row;
import dev.medallion.schemas.wire.RowCodec;
import dev.medallion.schemas.wire.SortedKeys;
import org.jspecify.annotations.Nullable;

/**
 * {@code changes: true}: appends each change of the table to its {@code _changes} table. The
 * envelopes there number the changes, so a table below sees them arrive in this order.
 */
final class ChangeFeedWriter {
  private final StepContext context;
  private final TableName name;
  private final TableSchema schema;
  private final PrefixedStore position;
  private long scan;
  private long changes;
  private long stored;
  private @Nullable RowCodec mapped;
  private int[] sources = {};

  ChangeFeedWriter(StepContext context, TableName name, TableSchema schema) {
    this.context = context;
    this.name = name;
    this.schema = schema;
    position = new PrefixedStore(context.state(), KeyPrefix.CHANGE_FEED_POSITION);
    byte[] last = position.get(Bytes.NONE);
    if (last != null) {
      scan = SortedKeys.fromSortable(last, 0);
      changes = SortedKeys.fromSortable(last, Long.BYTES);
      stored = changes;
    }
  }

  void append(Change change, byte @Nullable [] key, byte[] record) {
    RowSchema table = schema.cover(record).schema();
    Row row = schema.read(record);
    RowCodec feed = schema.changes();
    if (mapped == null || mapped.schemaId() != feed.schemaId()) {
      mapped = feed;
      sources = feed.schema().names().stream().mapToInt(table::indexOf).toArray();
      sources[feed.schema().indexOf(Write.CHANGE_TYPE.name())] = -1;
    }
    @Nullable Object[] values = new Object[sources.length];
    for (int i = 0; i < values.length; i++) {
      values[i] = sources[i] < 0 ? change.label() : row.values()[sources[i]];
    }
    scan = Math.max(scan, row.envelope().scan());
    context.emit(name, key, feed.encode(new Envelope(Change.INSERT, scan, ++changes), values));
  }

  void flush() {
    if (changes != stored) {
      position.put(Bytes.NONE, Bytes.join(SortedKeys.sortable(scan), SortedKeys.sortable(changes)));
      stored = changes;
    }
  }
}

package dev.medallion.lake.rows;

import dev.medallion.pipeline.expression.ExpressionCompiler;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.RowSchema;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.CorruptRecordException;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Where the columns of one record schema go in a table that has them all. */
final class RecordLayout {
  private final int[] slots;
  private final int[] absent;
  private final ColumnType[] types;

  /** Null where the record already has the table's type. */
  private final List<@Nullable UnaryOperator<Object>> casts = new ArrayList<>();

  RecordLayout(RowSchema record, RowSchema table, ZoneId zone) {
    slots = record.names().stream().mapToInt(table::indexOf).toArray();
    absent =
        IntStream.range(0, table.size())
            .filter(slot -> record.indexOf(table.column(slot).name()) < 0)
            .toArray();
    types = record.columns().stream().map(Column::type).toArray(ColumnType[]::new);
    for (int i = 0; i < slots.length; i++) {
      ColumnType stored = table.column(slots[i]).type();
      if (stored.equals(types[i])) {
        casts.add(null);
      } else {
        casts.add(
            types[i].equals(ColumnType.VOID)
                ? UnaryOperator.identity()
                : ExpressionCompiler.cast(types[i], stored, zone));
      }
    }
  }

  /** Adds the record whose first column is next. A corrupt one leaves nothing of itself. */
  void append(AvroInput in, ColumnarBatch batch) {
    ColumnVector[] columns = batch.columns;
    try {
      for (int i = 0; i < slots.length; i++) {
        UnaryOperator<Object> cast = casts.get(i);
        if (cast == null) {
          columns[slots[i]].read(in);
        } else {
          Object value = in.readColumn(types[i]);
          columns[slots[i]].add(value == null ? null : cast.apply(value));
        }
      }
      in.end();
    } catch (CorruptRecordException e) {
      batch.truncate(batch.size);
      throw e;
    }
    for (int slot : absent) {
      columns[slot].addNull();
    }
    batch.size++;
  }
}

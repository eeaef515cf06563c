package dev.medallion.silver;

import dev.medallion.pipeline.expression.ExpressionCompiler;
import dev.medallion.pipeline.plan.SilverPlan.Field;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.wire.AvroOutput;
import dev.medallion.schemas.wire.Envelope;
import dev.medallion.schemas.wire.RowCodec;
import java.time.ZoneId;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Writes a row as a record of the table, copying each run of unchanged columns in one piece. */
final class RowWriter {
  private sealed interface Piece {}

  private record Copied(int first, int end) implements Piece {}

  /** With no slot, the column is one that the definition no longer has. */
  private record Encoded(ColumnType type, int slot, @Nullable UnaryOperator<Object> cast)
      implements Piece {}

  private final Slots row;
  private final int schemaId;
  private final Piece[] pieces;
  private final AvroOutput out = new AvroOutput();

  RowWriter(Slots row, List<Field> fields, RowCodec table, ZoneId zone) {
    this.row = row;
    this.schemaId = table.schemaId();
    Map<String, Field> byName = new HashMap<>();
    fields.forEach(field -> byName.put(Column.fold(field.name()), field));
    Deque<Piece> all = new ArrayDeque<>();
    for (Column column : table.schema().columns()) {
      Piece piece = piece(byName.get(Column.fold(column.name())), column.type(), zone);
      if (piece instanceof Copied next
          && all.peekLast() instanceof Copied last
          && last.end() == next.first()) {
        all.removeLast();
        piece = new Copied(last.first(), next.end());
      }
      all.add(piece);
    }
    pieces = all.toArray(Piece[]::new);
  }

  byte[] write(Envelope envelope) {
    out.begin(schemaId, envelope);
    for (Piece piece : pieces) {
      if (piece instanceof Copied copied) {
        row.copy(copied.first(), copied.end(), out);
      } else if (piece instanceof Encoded encoded) {
        Object value = encoded.slot() < 0 ? null : row.values[encoded.slot()];
        UnaryOperator<Object> cast = encoded.cast();
        out.writeColumn(encoded.type(), cast == null || value == null ? value : cast.apply(value));
      }
    }
    return out.toByteArray();
  }

  private Piece piece(@Nullable Field field, ColumnType type, ZoneId zone) {
    if (field == null) {
      return new Encoded(type, -1, null);
    }
    if (!field.type().equals(type)) {
      row.need(field.slot());
      return new Encoded(type, field.slot(), ExpressionCompiler.cast(field.type(), type, zone));
    }
    int column = row.columnOf(field.slot());
    return column < 0 ? new Encoded(type, field.slot(), null) : new Copied(column, column + 1);
  }
}

package dev.medallion.operators.internal.output;

import dev.medallion.operators.internal.row.RecordCursor;
import dev.medallion.operators.internal.row.RowValues;
import dev.medallion.pipeline.expression.ExpressionCompiler;
import dev.medallion.pipeline.plan.internal.Field;
import dev.medallion.pipeline.plan.internal.RowType;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.RowSchema;
import dev.medallion.schemas.wire.AvroOutput;
import dev.medallion.schemas.wire.Envelope;
import dev.medallion.schemas.wire.RowCodec;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;

/** Writes a row as a record of the table, copying each run of unchanged columns in one piece. */
public final class RecordWriter {
  private sealed interface Piece {}

  private record Copied(RecordCursor cursor, int first, int end) implements Piece {}

  private record Converted(ColumnType type, int slot, UnaryOperator<Object> cast)
      implements Piece {}

  /** A column that the definition no longer has, or that has had no value yet. */
  private record Null(ColumnType type) implements Piece {}

  private final RowValues row;
  private final TableSchema table;
  private final AvroOutput out = new AvroOutput();
  private List<Field> provisional = List.of();
  private Piece[] pieces = {};
  private int schemaId;

  /** Declares the columns of the row's plan, which may throw one of {@link SchemaErrors}. */
  public RecordWriter(RowValues row, TableSchema table) {
    this.row = row;
    this.table = table;
    planColumns(row.plan().output().fields().stream().filter(Field::provisional).toList());
  }

  public byte[] write(Envelope envelope) {
    for (int i = 0; i < provisional.size(); i++) {
      if (row.slots()[provisional.get(i).slot()] != null) {
        // A value has come, so the guess at its type has to be declared after all.
        planColumns(
            provisional.stream().filter(field -> row.slots()[field.slot()] == null).toList());
      }
    }
    out.begin(schemaId, envelope);
    for (Piece piece : pieces) {
      if (piece instanceof Copied copied) {
        copied.cursor().copy(copied.first(), copied.end(), out);
      } else if (piece instanceof Converted converted) {
        Object value = row.valueOf(converted.slot());
        out.writeColumn(converted.type(), value == null ? null : converted.cast().apply(value));
      } else if (piece instanceof Null none) {
        out.writeColumn(none.type(), null);
      }
    }
    return out.toByteArray();
  }

  /** Declares the columns, of which these have no type yet, and plans how each is written. */
  private void planColumns(List<Field> untyped) {
    RowType output = row.plan().output();
    List<Column> wanted =
        output.fields().stream()
            .map(
                field ->
                    new Column(
                        field.name(), untyped.contains(field) ? ColumnType.VOID : field.type()))
            .toList();
    RowCodec codec = table.declare(RowSchema.of(wanted), output.isOpen());
    Map<String, Field> fields = output.byFoldedName();
    Deque<Piece> all = new ArrayDeque<>();
    for (Column column : codec.schema().columns()) {
      Field field = fields.get(Column.fold(column.name()));
      Piece piece =
          field == null || untyped.contains(field)
              ? new Null(column.type())
              : piece(field, column.type());
      if (piece instanceof Copied next
          && all.peekLast() instanceof Copied last
          && last.cursor().equals(next.cursor())
          && last.end() == next.first()) {
        all.removeLast();
        piece = new Copied(last.cursor(), last.first(), next.end());
      }
      all.add(piece);
    }
    pieces = all.toArray(Piece[]::new);
    schemaId = codec.schemaId();
    provisional = untyped;
  }

  private Piece piece(Field field, ColumnType type) {
    RowValues.Encoded encoded = row.encoded(field.slot());
    return encoded != null && field.type().equals(type)
        ? new Copied(encoded.cursor(), encoded.column(), encoded.column() + 1)
        : new Converted(
            type, field.slot(), ExpressionCompiler.cast(field.type(), type, table.zone()));
  }
}

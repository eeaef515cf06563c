package dev.medallion.silver;

import dev.medallion.pipeline.expression.ExpressionCompiler;
import dev.medallion.pipeline.plan.SilverPlan;
import dev.medallion.pipeline.plan.SilverPlan.Derivation;
import dev.medallion.pipeline.plan.SilverPlan.Field;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.RowSchema;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.AvroOutput;
import dev.medallion.schemas.wire.Envelope;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * One record at a time, seen as a branch's slots. Only the columns whose values are needed are
 * decoded; of the others it keeps where their bytes are.
 */
final class Slots {
  final @Nullable Object[] values;

  private final ColumnType[] types;
  private final int[] slotOfColumn;
  private final int[] columnOfSlot;
  private final boolean[] decoded;
  private final List<@Nullable UnaryOperator<Object>> casts = new ArrayList<>();
  private final int[] starts;
  private final AvroInput in = new AvroInput();
  private byte[] record = Bytes.NONE;

  /** The schema is that of the records, which may be older and narrower than the branch's input. */
  Slots(SilverPlan.Branch branch, RowSchema schema, ZoneId zone) {
    values = new Object[branch.slots()];
    types = schema.columns().stream().map(Column::type).toArray(ColumnType[]::new);
    slotOfColumn = schema.names().stream().mapToInt(branch.input()::indexOf).toArray();
    columnOfSlot = new int[branch.slots()];
    Arrays.fill(columnOfSlot, -1);
    decoded = new boolean[types.length];
    starts = new int[types.length + 1];
    for (int column = 0; column < types.length; column++) {
      int slot = slotOfColumn[column];
      ColumnType wide = branch.input().column(slot).type();
      boolean widens = !wide.equals(types[column]);
      casts.add(widens ? ExpressionCompiler.cast(types[column], wide, zone) : null);
      decoded[column] = widens || branch.read().contains(slot);
      if (!widens && !wide.equals(ColumnType.VOID)) {
        columnOfSlot[slot] = column;
      }
    }
  }

  /** The record's column whose bytes are this slot's value in its own type, or -1. */
  int columnOf(int slot) {
    return columnOfSlot[slot];
  }

  /** Has the slot's value decoded from the next record on. */
  void need(int slot) {
    if (columnOfSlot[slot] >= 0) {
      decoded[columnOfSlot[slot]] = true;
    }
  }

  Envelope load(byte[] next) {
    record = next;
    Envelope envelope = in.begin(next);
    for (int column = 0; column < types.length; column++) {
      starts[column] = in.position();
      if (decoded[column]) {
        Object value = in.readColumn(types[column]);
        UnaryOperator<Object> cast = casts.get(column);
        values[slotOfColumn[column]] = cast == null || value == null ? value : cast.apply(value);
      } else {
        in.skipColumn(types[column]);
      }
    }
    in.end();
    starts[types.length] = in.position();
    return envelope;
  }

  byte[] record() {
    return record;
  }

  void derive(List<Derivation> derivations) {
    for (int i = 0; i < derivations.size(); i++) {
      Derivation derivation = derivations.get(i);
      values[derivation.slot()] = derivation.expression().evaluate(values);
    }
  }

  boolean isNull(int column) {
    return starts[column + 1] - starts[column] == 1;
  }

  /** The cursor, before this column. */
  AvroInput at(int column) {
    in.reset(record, starts[column]);
    return in;
  }

  /** Appends the bytes of the columns from {@code first} up to but not including {@code end}. */
  void copy(int first, int end, AvroOutput out) {
    out.copy(record, starts[first], starts[end] - starts[first]);
  }

  /** The values of these fields, whether or not they were decoded. */
  @Nullable Object[] valuesOf(List<Field> fields) {
    @Nullable Object[] row = new Object[fields.size()];
    for (int i = 0; i < row.length; i++) {
      int slot = fields.get(i).slot();
      int column = columnOfSlot[slot];
      row[i] = column < 0 ? values[slot] : at(column).readColumn(types[column]);
    }
    return row;
  }
}

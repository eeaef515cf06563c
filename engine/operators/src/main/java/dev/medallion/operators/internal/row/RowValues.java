package dev.medallion.operators.internal.row;

import static java.util.Objects.requireNonNull;

import dev.medallion.pipeline.expression.EvaluationException;
import dev.medallion.pipeline.expression.ExpressionCompiler;
import dev.medallion.pipeline.plan.internal.Assignment;
import dev.medallion.pipeline.plan.internal.BoundPlan;
import dev.medallion.pipeline.plan.internal.Field;
import dev.medallion.pipeline.plan.internal.RowType;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.RowCodec;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * One row at a time, in the slots of a bound plan. Columns that no expression reads stay as the
 * bytes of their record, which are hashed and copied as they are.
 */
public final class RowValues {
  private static final byte[] @Nullable [] NO_RECORDS = {};
  private static final int BYTES_PER_SLOT = 512;

  /**
   * The records, their values as text of two bytes a letter, and buffers that double as they grow.
   */
  private static final int COPIES_OF_A_ROW = 8;

  /** A column of one of the row's records. */
  public record Encoded(RecordCursor cursor, int column) {}

  private record Cast(int slot, UnaryOperator<Object> function) {}

  private final BoundPlan plan;
  private final @Nullable Object[] slots;
  private final @Nullable RecordCursor[] cursors;
  private final @Nullable Encoded[] encoded;
  private final List<Cast> casts = new ArrayList<>();
  private byte[] @Nullable [] records = NO_RECORDS;
  private RowType columns;
  private int computed;
  private long largestRow;

  /**
   * @param codecs of the records at each position, or null. They may be older and narrower than the
   *     columns that the plan is bound to
   */
  public RowValues(BoundPlan plan, @Nullable RowCodec[] codecs, ZoneId zone) {
    this(plan, plan.width(), codecs.length);
    Set<Integer> read = plan.slotsRead();
    for (int position = 0; position < codecs.length; position++) {
      RowCodec codec = codecs[position];
      if (codec != null) {
        RecordCursor cursor = new RecordCursor(codec, slots);
        cursors[position] = cursor;
        place(cursor, plan.scanned(position), read, zone);
      }
    }
  }

  private RowValues(BoundPlan plan, int width, int positions) {
    this.plan = plan;
    this.slots = new Object[width];
    this.encoded = new Encoded[width];
    this.cursors = new RecordCursor[positions];
    this.columns = plan.scanned(0);
  }

  /** For a row that an operator makes itself, such as a group's. */
  public static RowValues blank(BoundPlan plan, int width) {
    return new RowValues(plan, width, 0);
  }

  public BoundPlan plan() {
    return plan;
  }

  /** The live array that expressions are evaluated on. */
  public @Nullable Object[] slots() {
    return slots;
  }

  /** The cursor on the record at a position; null where the row has none. */
  public @Nullable RecordCursor cursor(int position) {
    return cursors[position];
  }

  /** Whether these records have the schemas that this was made for. */
  public boolean fits(byte[] @Nullable [] others) {
    for (int position = 0; position < cursors.length; position++) {
      RecordCursor cursor = cursors[position];
      byte[] record = others[position];
      if (cursor == null
          ? record != null
          : record == null || cursor.schemaId() != AvroInput.schemaId(record)) {
        return false;
      }
    }
    return true;
  }

  public boolean holds(RowChange row) {
    return records == row.records();
  }

  public void load(RowChange row) {
    records = NO_RECORDS;
    long size = 0;
    for (int position = 0; position < cursors.length; position++) {
      RecordCursor cursor = cursors[position];
      if (cursor != null) {
        byte[] record = requireNonNull(row.records()[position]);
        cursor.load(record);
        size += record.length;
      }
    }
    for (int i = 0; i < casts.size(); i++) {
      Cast cast = casts.get(i);
      Object value = slots[cast.slot()];
      slots[cast.slot()] = value == null ? null : cast.function().apply(value);
    }
    largestRow = Math.max(largestRow, size);
    records = row.records();
    computed = 0;
  }

  /**
   * Runs those of the plan's first {@code count} computations that this row has not had yet. So a
   * row that was stored or sent as its records gets its computed values back when they are needed.
   *
   * @param result the row's columns after them
   * @throws EvaluationException where an expression fails on it
   */
  public void compute(int count, RowType result) {
    for (; computed < count; computed++) {
      BoundPlan.Computation computation = plan.computations().get(computed);
      columns = computation.before();
      List<Assignment> assignments = computation.assignments();
      for (int i = 0; i < assignments.size(); i++) {
        Assignment assignment = assignments.get(i);
        slots[assignment.slot()] = assignment.expression().evaluate(slots);
      }
    }
    columns = result;
  }

  /**
   * The row's columns after the computations that have succeeded so far. The quarantine shows
   * these.
   */
  public RowType columns() {
    return columns;
  }

  /** The bytes that are this slot's value in its own type, if a record has them. */
  public @Nullable Encoded encoded(int slot) {
    return encoded[slot];
  }

  /** A slot's value, whether or not it was decoded. */
  public @Nullable Object valueOf(int slot) {
    Encoded bytes = encoded[slot];
    return bytes == null ? slots[slot] : bytes.cursor().read(bytes.column());
  }

  /** With its plan, and all that the operators keep for that plan. */
  public long heapBytes() {
    return (long) BYTES_PER_SLOT * slots.length + COPIES_OF_A_ROW * largestRow;
  }

  private void place(RecordCursor cursor, RowType scanned, Set<Integer> read, ZoneId zone) {
    Map<String, Field> fields = scanned.byFoldedName();
    for (int column = 0; column < cursor.schema().size(); column++) {
      ColumnType own = cursor.schema().column(column).type();
      Field field = requireNonNull(fields.get(Column.fold(cursor.schema().column(column).name())));
      if (own.equals(ColumnType.VOID)) {
        continue;
      }
      if (own.equals(field.type())) {
        encoded[field.slot()] = new Encoded(cursor, column);
      } else {
        casts.add(new Cast(field.slot(), ExpressionCompiler.cast(own, field.type(), zone)));
      }
      if (read.contains(field.slot()) || !own.equals(field.type())) {
        cursor.decodeInto(column, field.slot());
      }
    }
  }
}

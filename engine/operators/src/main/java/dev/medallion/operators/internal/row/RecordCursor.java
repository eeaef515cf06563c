package dev.medallion.operators.internal.row;

import dev.medallion.operators.internal.state.Bytes;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.RowSchema;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.AvroOutput;
import dev.medallion.schemas.wire.CorruptRecordException;
import dev.medallion.schemas.wire.Envelope;
import dev.medallion.schemas.wire.RowCodec;
import dev.medallion.schemas.wire.internal.ColumnLocator;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** One record at a time, of one schema. It knows where each column's bytes are. */
public final class RecordCursor {
  private final RowCodec codec;
  private final ColumnType[] types;
  private final ColumnLocator columns;
  private final int[] slots;
  private final @Nullable Object[] values;
  private final AvroInput in = new AvroInput();
  private byte[] record = Bytes.NONE;

  /** Its first {@link #decodedCount} are the columns that have a slot. */
  private final int[] decoded;

  private int decodedCount;

  public RecordCursor(RowCodec codec) {
    this(codec, new Object[0]);
  }

  RecordCursor(RowCodec codec, @Nullable Object[] values) {
    this.codec = codec;
    this.values = values;
    types = codec.schema().columns().stream().map(Column::type).toArray(ColumnType[]::new);
    columns = new ColumnLocator(List.of(types));
    slots = new int[types.length];
    decoded = new int[types.length];
    Arrays.fill(slots, -1);
  }

  /** Writes a record with another envelope, in place of what the buffer held. */
  public static void restamp(byte[] record, UnaryOperator<Envelope> change, AvroOutput out) {
    AvroInput in = new AvroInput();
    out.begin(AvroInput.schemaId(record), change.apply(in.begin(record)));
    out.copy(record, in.position(), record.length - in.position());
  }

  public int schemaId() {
    return codec.schemaId();
  }

  public RowSchema schema() {
    return codec.schema();
  }

  /** Throws a {@link CorruptRecordException} unless the record is whole. */
  public void load(byte[] next) {
    record = next;
    in.begin(next);
    columns.locate(in);
    for (int i = 0; i < decodedCount; i++) {
      values[slots[decoded[i]]] = read(decoded[i]);
    }
  }

  /** Lets go of the record, which may be large. */
  public void release() {
    record = Bytes.NONE;
    in.reset(record, 0);
  }

  /** Appends the bytes of the columns from {@code first} up to but not including {@code end}. */
  public void copy(int first, int end, AvroOutput out) {
    out.copy(record, columns.start(first), columns.start(end) - columns.start(first));
  }

  /** Has a column decoded into a slot from the next record on. */
  void decodeInto(int column, int slot) {
    if (slots[column] < 0) {
      decoded[decodedCount++] = column;
    }
    slots[column] = slot;
  }

  /** A null is one zero byte, and a void column has none. */
  boolean isNull(int column) {
    int start = columns.start(column);
    return columns.start(column + 1) == start || record[start] == 0;
  }

  @Nullable Object read(int column) {
    return at(column).readColumn(types[column]);
  }

  /** The cursor, before this column. */
  AvroInput at(int column) {
    in.reset(record, columns.start(column));
    return in;
  }
}

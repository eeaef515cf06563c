package dev.medallion.schemas.wire.internal;

import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.CorruptRecordException;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.List;

/**
 * Finds where each column of a record starts, without decoding any. It does what {@link
 * AvroInput#skipColumn} does for each, in one tight loop. For one thread.
 */
public final class ColumnLocator {
  private static final VarHandle EIGHT_BYTES =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  /** The first byte of a column that is not null. */
  private static final byte PRESENT = 2;

  /** How to pass over a column. */
  private enum Shape {
    NUMBER,
    DOUBLE,
    BYTES,
    OTHER
  }

  private final ColumnType[] types;
  private final Shape[] shapes;
  private final int[] starts;

  /** For records whose columns have these types. */
  public ColumnLocator(List<ColumnType> types) {
    this.types = types.toArray(ColumnType[]::new);
    this.shapes = types.stream().map(ColumnLocator::shape).toArray(Shape[]::new);
    this.starts = new int[types.size() + 1];
  }

  /**
   * Passes over the rest of a record, from its first column.
   *
   * @throws CorruptRecordException unless the record has just these columns
   */
  public void locate(AvroInput in) {
    byte[] record = in.array();
    int at = in.position();
    for (int column = 0; column < shapes.length; column++) {
      starts[column] = at;
      Shape shape = shapes[column];
      int length = 0;
      // The quick ways read eight bytes after the one that says that there is a value.
      if (at < record.length - Long.BYTES && record[at] == PRESENT) {
        if (shape == Shape.DOUBLE) {
          length = Double.BYTES;
        } else if (shape == Shape.NUMBER) {
          length = numberLength(record, at + 1);
        } else if (shape == Shape.BYTES && (record[at + 1] & 0x81) == 0) {
          // A length under 64 takes one byte, which holds twice the length.
          length = 1 + (record[at + 1] >> 1);
        }
      }
      if (length > 0 && length < record.length - at) {
        at += 1 + length;
      } else {
        in.reset(record, at);
        in.skipColumn(types[column]);
        at = in.position();
      }
    }
    starts[shapes.length] = at;
    in.reset(record, at);
    in.end();
  }

  /** Where a column of the last record starts. With the number of columns, where the last ends. */
  public int start(int column) {
    return starts[column];
  }

  /** A number ends with its first byte whose top bit is clear. 0 if it has over eight. */
  private static int numberLength(byte[] record, int from) {
    long lastBytes = ~(long) EIGHT_BYTES.get(record, from) & 0x8080808080808080L;
    return lastBytes == 0 ? 0 : Long.numberOfTrailingZeros(lastBytes) / Byte.SIZE + 1;
  }

  private static Shape shape(ColumnType type) {
    return switch (type.kind()) {
      case INT, LONG, DATE, TIMESTAMP -> Shape.NUMBER;
      case DOUBLE -> Shape.DOUBLE;
      case DECIMAL, STRING, BINARY -> Shape.BYTES;
      default -> Shape.OTHER;
    };
  }
}

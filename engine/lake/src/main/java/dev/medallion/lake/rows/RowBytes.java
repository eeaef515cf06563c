package dev.medallion.lake.rows;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;

/** One row of a batch as bytes, which are equal for rows that are stored alike. For one thread. */
final class RowBytes {
  private ByteBuffer out = ByteBuffer.allocate(256);

  /** The bytes last until the next call. */
  ByteBuffer of(ColumnarBatch rows, int row) {
    out.clear();
    for (ColumnVector column : rows.columns) {
      boolean present = column.present[row];
      int length = present && column.sliced ? column.length(row) : 0;
      if (out.remaining() < length + ColumnVector.ROW_BYTES) {
        out = ByteBuffer.allocate(2 * out.capacity() + length).put(out.flip());
      }
      out.put((byte) (present ? 1 : 0));
      if (present && column.sliced) {
        out.putInt(length).put(column.bytes, column.start(row), length);
      } else if (present) {
        out.putLong(column.numbers[row]);
      }
    }
    return out.flip();
  }

  /** Bytes that last, and may be a key of a map. */
  static ByteBuffer copy(ByteBuffer row) {
    return ByteBuffer.allocate(row.remaining()).put(row.duplicate()).flip();
  }

  /** The row with one more column, which holds this text. */
  static ByteBuffer withText(ByteBuffer row, String text) {
    byte[] value = text.getBytes(UTF_8);
    return ByteBuffer.allocate(row.remaining() + 1 + Integer.BYTES + value.length)
        .put(row.duplicate())
        .put((byte) 1)
        .putInt(value.length)
        .put(value)
        .flip();
  }

  /** Adds a row to a batch with the schema that it was taken from. */
  @SuppressWarnings("ByteBufferBackingArray") // The array's offset is allowed for.
  static void append(ByteBuffer row, ColumnarBatch rows) {
    ByteBuffer in = row.duplicate();
    for (ColumnVector column : rows.columns) {
      if (in.get() == 0) {
        column.addNull();
      } else if (column.sliced) {
        int length = in.getInt();
        column.addBytes(in.array(), in.arrayOffset() + in.position(), length);
        in.position(in.position() + length);
      } else {
        column.addNumber(in.getLong());
      }
    }
    rows.size++;
  }
}

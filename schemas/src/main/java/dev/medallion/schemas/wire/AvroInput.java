package dev.medallion.schemas.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.medallion.schemas.ColumnType;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A reusable cursor that reads Avro's binary encoding in place. Bytes that are not what they should
 * be give a {@link CorruptRecordException}.
 */
public final class AvroInput {
  static final int HEADER = 5;
  private static final Change[] CHANGES = Change.values();

  private byte[] bytes = new byte[0];
  private int position;

  /** The schema id of a record. */
  public static int schemaId(byte[] record) {
    if (record.length < HEADER || record[0] != 0) {
      throw new CorruptRecordException("it does not start with a zero byte and a schema id");
    }
    return (record[1] & 0xFF) << 24
        | (record[2] & 0xFF) << 16
        | (record[3] & 0xFF) << 8
        | (record[4] & 0xFF);
  }

  public void reset(byte[] source, int from) {
    bytes = source;
    position = from;
  }

  /** Starts on a record and stops before its first column. */
  public Envelope begin(byte[] record) {
    reset(record, HEADER);
    long change = readLong();
    if (change < 0 || change >= CHANGES.length) {
      throw new CorruptRecordException("its kind of change is unknown");
    }
    return new Envelope(CHANGES[(int) change], readLong(), readLong());
  }

  /** Checks that the record ends here. */
  public void end() {
    if (position != bytes.length) {
      throw new CorruptRecordException("it is longer than its schema");
    }
  }

  public @Nullable Object readColumn(ColumnType type) {
    if (type.kind() == ColumnType.Kind.VOID || !readPresent()) {
      return null;
    }
    return switch (type.kind()) {
      case BOOLEAN -> Boolean.valueOf(readBoolean());
      case INT, DATE -> Integer.valueOf((int) readLong());
      case LONG, TIMESTAMP -> Long.valueOf(readLong());
      case DOUBLE -> Double.valueOf(readDouble());
      case DECIMAL -> readDecimal(type.scale());
      case STRING -> readString();
      case BINARY -> readBytes();
      case VOID -> throw new AssertionError();
    };
  }

  public void skipColumn(ColumnType type) {
    if (type.kind() == ColumnType.Kind.VOID || !readPresent()) {
      return;
    }
    switch (type.kind()) {
      case BOOLEAN -> skip(1);
      case DOUBLE -> skip(Double.BYTES);
      case DECIMAL, STRING, BINARY -> skip(readLength());
      default -> readLong();
    }
  }

  /** Whether the next column has a value, which then follows. Not for a void column. */
  public boolean readPresent() {
    int branch = bytes[skip(1)];
    if ((branch & ~2) != 0) {
      throw new CorruptRecordException("a column is neither null nor a value");
    }
    return branch != 0;
  }

  public boolean readBoolean() {
    return bytes[skip(1)] != 0;
  }

  public long readLong() {
    byte[] source = bytes;
    int at = position;
    long zigzag = 0;
    for (int shift = 0; shift < Long.SIZE && at < source.length; shift += 7) {
      byte next = source[at++];
      zigzag |= (long) (next & 0x7F) << shift;
      if (next >= 0) {
        position = at;
        return (zigzag >>> 1) ^ -(zigzag & 1);
      }
    }
    throw cutOff();
  }

  public double readDouble() {
    return Double.longBitsToDouble(
        (long) AvroOutput.LITTLE_ENDIAN_LONG.get(bytes, skip(Double.BYTES)));
  }

  /** The length of a string or of bytes, which then lie at {@link #position}. */
  public int readLength() {
    long length = readLong();
    if (length < 0 || length > bytes.length - position) {
      throw cutOff();
    }
    return (int) length;
  }

  public String readString() {
    int length = readLength();
    return new String(bytes, skip(length), length, UTF_8);
  }

  public byte[] readBytes() {
    int from = skip(readLength());
    return Arrays.copyOfRange(bytes, from, position);
  }

  /** Moves past this many bytes and returns where they start. */
  public int skip(int length) {
    int start = position;
    if (length > bytes.length - start) {
      throw cutOff();
    }
    position = start + length;
    return start;
  }

  public int position() {
    return position;
  }

  public byte[] array() {
    return bytes;
  }

  private BigDecimal readDecimal(int scale) {
    int length = readLength();
    if (length == 0) {
      throw cutOff();
    }
    return new BigDecimal(new BigInteger(bytes, skip(length), length), scale);
  }

  private static CorruptRecordException cutOff() {
    return new CorruptRecordException("it is shorter than its schema");
  }
}

package dev.medallion.schemas.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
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
    return type.kind() == ColumnType.Kind.VOID || !readPresent() ? null : readValue(type);
  }

  private Object readValue(ColumnType type) {
    return switch (type.kind()) {
      case BOOLEAN -> Boolean.valueOf(readBoolean());
      case INT, DATE -> Integer.valueOf((int) readLong());
      case LONG, TIMESTAMP -> Long.valueOf(readLong());
      case DOUBLE -> Double.valueOf(readDouble());
      case DECIMAL -> readDecimal(type.scale());
      case STRING -> readString();
      case BINARY -> readBytes();
      case STRUCT -> readStruct(type);
      case ARRAY -> readArray(type.element());
      case MAP -> readMap(type.key(), type.value());
      case VOID -> throw new CorruptRecordException("a value has no type");
    };
  }

  private List<@Nullable Object> readStruct(ColumnType type) {
    List<@Nullable Object> values = new ArrayList<>(type.fields().size());
    for (Column field : type.fields()) {
      values.add(readColumn(field.type()));
    }
    return values;
  }

  private List<@Nullable Object> readArray(ColumnType element) {
    List<@Nullable Object> values = new ArrayList<>();
    for (long left = readCount(); left > 0; left = left == 1 ? readCount() : left - 1) {
      values.add(readPresent() ? readValue(element) : null);
    }
    return values;
  }

  private Map<Object, @Nullable Object> readMap(ColumnType key, ColumnType value) {
    Map<Object, @Nullable Object> entries = new LinkedHashMap<>();
    for (long left = readCount(); left > 0; left = left == 1 ? readCount() : left - 1) {
      entries.put(readValue(key), readColumn(value));
    }
    return entries;
  }

  /** The number of items in the next block of an array or map, which is 0 after the last. */
  private long readCount() {
    long count = readLong();
    if (count < 0) {
      // Avro lets a writer negate the count and add the block's size in bytes.
      readLong();
    }
    return Math.abs(count);
  }

  public void skipColumn(ColumnType type) {
    if (type.kind() == ColumnType.Kind.VOID || !readPresent()) {
      return;
    }
    switch (type.kind()) {
      case BOOLEAN -> skip(1);
      case DOUBLE -> skip(Double.BYTES);
      case DECIMAL, STRING, BINARY -> skip(readLength());
      case STRUCT -> type.fields().forEach(field -> skipColumn(field.type()));
      case ARRAY, MAP -> readValue(type);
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
    int from = skip(length);
    if (length > Long.BYTES) {
      return new BigDecimal(new BigInteger(bytes, from, length), scale);
    }
    // Made from a long, it is one object and not three.
    long unscaled = bytes[from];
    for (int at = from + 1; at < position; at++) {
      unscaled = (unscaled << Byte.SIZE) | (bytes[at] & 0xFF);
    }
    return BigDecimal.valueOf(unscaled, scale);
  }

  private static CorruptRecordException cutOff() {
    return new CorruptRecordException("it is shorter than its schema");
  }
}

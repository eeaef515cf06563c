package dev.medallion.lake.rows;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.dynatrace.hash4j.hashing.Hasher64;
import com.dynatrace.hash4j.hashing.Hashing;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.ColumnType.Kind;
import dev.medallion.schemas.internal.NestedTypes;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.CorruptRecordException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.Arrays;
import java.util.BitSet;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.jspecify.annotations.Nullable;

/** The values of one column for some rows, in arrays of primitives. */
final class ColumnVector {
  /** What a row takes besides its text or bytes. */
  static final long ROW_BYTES = Long.BYTES + 1;

  private static final int OBJECT_BYTES = 200;
  private static final Hasher64 BYTES_HASH = Hashing.komihash5_0();
  private static final long NULL_HASH = 0x5851F42D4C957F2DL;

  final ColumnType type;
  final PrimitiveTypeName physical;

  /**
   * Whether the values lie end to end in {@link #bytes}, as text, binary values and long decimals
   * do, and nested values in their Avro encoding. Then {@link #numbers} holds the offset at which
   * each row's value ends.
   */
  final boolean sliced;

  boolean[] present;

  /** A double is here as its bits, and a short decimal as its unscaled value. */
  long[] numbers;

  byte[] bytes = new byte[0];
  int size;
  private int used;
  private final Kind kind;
  private final boolean nested;
  private final BigInteger decimalBound;

  /** Equal maps have other bytes when their entries are in another order. */
  private final boolean hasMaps;

  ColumnVector(ColumnType type, int capacity) {
    this.type = type;
    this.kind = type.kind();
    this.nested = type.isNested();
    this.hasMaps = nested && NestedTypes.containsMap(type);
    this.physical = ParquetTypes.physical(type);
    this.sliced =
        physical == PrimitiveTypeName.BINARY || physical == PrimitiveTypeName.FIXED_LEN_BYTE_ARRAY;
    this.present = new boolean[Math.max(capacity, 8)];
    this.numbers = new long[present.length];
    this.decimalBound = BigInteger.TEN.pow(type.precision());
  }

  void addNull() {
    append(false, used);
  }

  void addNumber(long value) {
    append(true, value);
  }

  void addBytes(byte[] source, int from, int length) {
    int at = reserve(length);
    System.arraycopy(source, from, bytes, at, length);
  }

  void addUnscaled(BigInteger value) {
    if (value.abs().compareTo(decimalBound) >= 0) {
      throw new CorruptRecordException("a value has too many digits for " + type);
    }
    if (!sliced) {
      addNumber(value.longValue());
      return;
    }
    byte[] digits = value.toByteArray();
    int at = reserve(ParquetTypes.LONG_DECIMAL);
    Arrays.fill(bytes, at, used, (byte) (value.signum() < 0 ? -1 : 0));
    System.arraycopy(digits, 0, bytes, used - digits.length, digits.length);
  }

  /** Adds the next column of a record, which has this type. */
  void read(AvroInput in) {
    if (nested) {
      add(in.readColumn(type));
    } else if (kind == Kind.VOID || !in.readPresent()) {
      addNull();
    } else if (kind == Kind.DOUBLE) {
      addNumber(Double.doubleToLongBits(in.readDouble()));
    } else if (kind == Kind.LONG || kind == Kind.TIMESTAMP) {
      addNumber(in.readLong());
    } else if (kind == Kind.INT || kind == Kind.DATE) {
      int value = (int) in.readLong();
      addNumber(value);
    } else if (kind == Kind.BOOLEAN) {
      addNumber(in.readBoolean() ? 1 : 0);
    } else {
      readSlice(in);
    }
  }

  void add(@Nullable Object value) {
    if (value == null) {
      addNull();
    } else if (nested) {
      byte[] encoded = NestedBytes.encode(value, type);
      addBytes(encoded, 0, encoded.length);
    } else if (value instanceof Boolean flag) {
      addNumber(flag ? 1 : 0);
    } else if (value instanceof Double number) {
      addNumber(Double.doubleToLongBits(number));
    } else if (value instanceof BigDecimal decimal) {
      addUnscaled(decimal.setScale(type.scale()).unscaledValue());
    } else if (value instanceof Number whole) {
      addNumber(whole.longValue());
    } else {
      byte[] slice = value instanceof String text ? text.getBytes(UTF_8) : (byte[]) value;
      addBytes(slice, 0, slice.length);
    }
  }

  @Nullable Object get(int row) {
    if (!present[row]) {
      return null;
    }
    long number = numbers[row];
    return switch (kind) {
      case BOOLEAN, VOID -> Boolean.valueOf(number != 0);
      case INT, DATE -> Integer.valueOf((int) number);
      case LONG, TIMESTAMP -> Long.valueOf(number);
      case DOUBLE -> Double.valueOf(Double.longBitsToDouble(number));
      case DECIMAL ->
          sliced
              ? new BigDecimal(new BigInteger(slice(row)), type.scale())
              : BigDecimal.valueOf(number, type.scale());
      case STRING -> new String(bytes, start(row), length(row), UTF_8);
      case BINARY -> slice(row);
      case STRUCT, ARRAY, MAP -> NestedBytes.decode(bytes, start(row), type);
    };
  }

  /** Adds rows {@code [from, to)} of a column of the same type. */
  void addRange(ColumnVector other, int from, int to) {
    int count = to - from;
    if (size + count > present.length) {
      grow(size + count);
    }
    System.arraycopy(other.present, from, present, size, count);
    System.arraycopy(other.numbers, from, numbers, size, count);
    if (sliced && count > 0) {
      int first = other.start(from);
      int length = other.start(to) - first;
      makeRoom(length);
      System.arraycopy(other.bytes, first, bytes, used, length);
      for (int row = size; row < size + count; row++) {
        numbers[row] += used - first;
      }
      used += length;
    }
    size += count;
  }

  /** Adds one row of a column of the same type. */
  void addRow(ColumnVector other, int row) {
    if (sliced) {
      addBytes(other.bytes, other.start(row), other.length(row));
    } else {
      addNumber(other.numbers[row]);
    }
  }

  /** Closes up the gaps that these rows leave, with no copy of the rest. */
  void remove(BitSet rows) {
    int kept = 0;
    used = 0;
    for (int first = rows.nextClearBit(0); first < size; ) {
      int gap = rows.nextSetBit(first);
      int end = gap < 0 ? size : Math.min(gap, size);
      // Row first - 1 is removed, and rows only move towards the start, so its number still stands.
      int from = sliced ? start(first) : 0;
      System.arraycopy(present, first, present, kept, end - first);
      System.arraycopy(numbers, first, numbers, kept, end - first);
      int keptEnd = kept + end - first;
      if (sliced) {
        int length = (int) numbers[keptEnd - 1] - from;
        System.arraycopy(bytes, from, bytes, used, length);
        for (int row = kept; row < keptEnd; row++) {
          numbers[row] -= from - used;
        }
        used += length;
      }
      kept = keptEnd;
      first = rows.nextClearBit(end);
    }
    size = kept;
  }

  void truncate(int rows) {
    size = rows;
    used = sliced ? start(rows) : 0;
  }

  int start(int row) {
    return row == 0 ? 0 : (int) numbers[row - 1];
  }

  int length(int row) {
    return (int) numbers[row] - start(row);
  }

  byte[] slice(int row) {
    return Arrays.copyOfRange(bytes, start(row), (int) numbers[row]);
  }

  /** The bytes of its values. */
  long memory() {
    return size * ROW_BYTES + used;
  }

  /** The bytes that it takes on the heap, with its spare room. */
  long footprint() {
    return OBJECT_BYTES + present.length * ROW_BYTES + bytes.length;
  }

  long hash(int row) {
    if (!present[row]) {
      return NULL_HASH;
    }
    if (hasMaps) {
      return BYTES_HASH.hashBytesToLong(content(row));
    }
    return sliced ? BYTES_HASH.hashBytesToLong(bytes, start(row), length(row)) : mix(numbers[row]);
  }

  boolean same(int row, ColumnVector other, int otherRow) {
    if (!present[row] || !other.present[otherRow]) {
      return present[row] == other.present[otherRow];
    }
    if (hasMaps) {
      return Arrays.equals(content(row), other.content(otherRow));
    }
    return sliced
        ? Arrays.equals(
            bytes,
            start(row),
            (int) numbers[row],
            other.bytes,
            other.start(otherRow),
            (int) other.numbers[otherRow])
        : numbers[row] == other.numbers[otherRow];
  }

  static long mix(long value) {
    long mixed = (value ^ (value >>> 32)) * 0x9E3779B97F4A7C15L;
    return mixed ^ (mixed >>> 29);
  }

  private byte[] content(int row) {
    return NestedBytes.content(bytes, start(row), type);
  }

  private void readSlice(AvroInput in) {
    int length = in.readLength();
    int from = in.skip(length);
    if (kind == Kind.DECIMAL) {
      if (length == 0) {
        throw new CorruptRecordException("a decimal has no digits");
      }
      addUnscaled(new BigInteger(in.array(), from, length));
      return;
    }
    if (kind == Kind.STRING) {
      checkText(in.array(), from, length);
    }
    addBytes(in.array(), from, length);
  }

  /** One string that is not UTF-8 would make readers refuse the whole file. */
  private static void checkText(byte[] text, int from, int length) {
    int allBits = 0;
    for (int i = from; i < from + length; i++) {
      allBits |= text[i];
    }
    if (allBits < 0) {
      try {
        UTF_8.newDecoder().decode(ByteBuffer.wrap(text, from, length));
      } catch (CharacterCodingException e) {
        throw new CorruptRecordException("a string is not UTF-8");
      }
    }
  }

  private int reserve(int length) {
    makeRoom(length);
    used += length;
    append(true, used);
    return used - length;
  }

  private void makeRoom(int length) {
    if (used + length > bytes.length) {
      bytes = Arrays.copyOf(bytes, Math.max(used + length, bytes.length * 2));
    }
  }

  private void append(boolean hasValue, long number) {
    if (size == present.length) {
      grow(size + 1);
    }
    present[size] = hasValue;
    numbers[size++] = number;
  }

  private void grow(int rows) {
    present = Arrays.copyOf(present, Math.max(rows, size * 2));
    numbers = Arrays.copyOf(numbers, present.length);
  }
}

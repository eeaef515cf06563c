package dev.medallion.operators.internal.tuple;

import static java.util.Objects.requireNonNull;

import dev.medallion.operators.internal.key.Fingerprint;
import dev.medallion.operators.internal.state.Bytes;
import dev.medallion.pipeline.internal.syntax.Attribute;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.AvroOutput;
import dev.medallion.schemas.wire.CorruptRecordException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The bytes of a row inside a view. Equal rows have equal bytes, so these also serve as keys. No
 * row's bytes start another's. For one thread.
 *
 * <p>Each value that is not null follows a tag, which is a hash of its attribute's id or its
 * field's name, in the order of the tags. So a stored row keeps its bytes when its table gains a
 * column, or a struct a field. These bytes are stored, so a change of them needs a new version of a
 * view's state.
 */
public final class TupleCodec {
  private static final int END = 0;

  /** The number 0 in a key. */
  private static final int ZERO = 0x80;

  /**
   * In a key, -0.0 is 0.0, the order of a map's entries does not count, and whole numbers sort by
   * their value.
   */
  private enum Use {
    ROW,
    KEY
  }

  /** The columns of a row or the fields of a struct, in the order of their tags. */
  private record Layout(int width, int[] tags, int[] slots, ColumnType[] types) {}

  private final Layout layout;
  private final Use use;
  private final IdentityHashMap<ColumnType, Layout> structs = new IdentityHashMap<>();
  private final AvroOutput buffer = new AvroOutput();
  private final byte[] whole = new byte[1 + Long.BYTES];

  private TupleCodec(List<Attribute> written, List<Attribute> row, Use use) {
    this.use = use;
    this.layout =
        layout(
            row.size(),
            written.stream().map(each -> new Column(each.id(), each.type())).toList(),
            position -> row.indexOf(written.get(position)));
  }

  /** For whole rows of these attributes. */
  public static TupleCodec of(List<Attribute> row) {
    return new TupleCodec(row, row, Use.ROW);
  }

  /** For some of a row's attributes as a key. Decoding gives a row that is null in the others. */
  public static TupleCodec ofKey(List<Attribute> key, List<Attribute> row) {
    return new TupleCodec(key, row, Use.KEY);
  }

  public byte[] encode(@Nullable Object[] row) {
    buffer.reset();
    write(row, buffer);
    return buffer.toByteArray();
  }

  public @Nullable Object[] decode(byte[] bytes) {
    return read(Bytes.read(bytes));
  }

  public void write(@Nullable Object[] row, AvroOutput out) {
    write(layout, row, out);
  }

  public @Nullable Object[] read(AvroInput in) {
    return read(layout, in);
  }

  private static Layout layout(int width, List<Column> columns, IntUnaryOperator slots) {
    SortedMap<Integer, Integer> byTag = new TreeMap<>();
    for (int i = 0; i < columns.size(); i++) {
      // 27 bits take four bytes. In the rare clash, the later column takes the next free tag.
      int tag = 1 + (int) (Fingerprint.tag(Column.fold(columns.get(i).name())) >>> 37);
      while (byTag.putIfAbsent(tag, i) != null) {
        tag++;
      }
    }
    return new Layout(
        width,
        byTag.keySet().stream().mapToInt(Integer::intValue).toArray(),
        byTag.values().stream().mapToInt(slots::applyAsInt).toArray(),
        byTag.values().stream().map(i -> columns.get(i).type()).toArray(ColumnType[]::new));
  }

  private Layout layoutOf(ColumnType struct) {
    return structs.computeIfAbsent(
        struct, type -> layout(type.fields().size(), type.fields(), IntUnaryOperator.identity()));
  }

  private void write(Layout columns, @Nullable Object[] row, AvroOutput out) {
    for (int i = 0; i < columns.tags.length; i++) {
      Object value = row[columns.slots[i]];
      if (value != null) {
        out.writeLong(columns.tags[i]);
        writeValue(columns.types[i], value, out);
      }
    }
    out.writeLong(END);
  }

  private @Nullable Object[] read(Layout columns, AvroInput in) {
    @Nullable Object[] row = new Object[columns.width];
    int i = 0;
    for (long tag = in.readLong(); tag != END; tag = in.readLong()) {
      while (i < columns.tags.length && columns.tags[i] != tag) {
        i++;
      }
      if (i == columns.tags.length) {
        throw new CorruptRecordException("it has a column that the view does not know");
      }
      row[columns.slots[i]] = readValue(columns.types[i], in);
    }
    return row;
  }

  private void writeValue(ColumnType type, Object value, AvroOutput out) {
    switch (type.kind()) {
      case BOOLEAN -> out.writeBoolean((Boolean) value);
      case INT, LONG, DATE, TIMESTAMP -> writeWhole(((Number) value).longValue(), out);
      case DOUBLE -> {
        double number = (Double) value;
        out.writeDouble(Double.isNaN(number) ? Double.NaN : use == Use.KEY ? number + 0.0 : number);
      }
      case DECIMAL -> writeDecimal(type, (BigDecimal) value, out);
      case STRING -> out.writeString((String) value);
      case BINARY -> out.writeBytes((byte[]) value);
      case STRUCT -> write(layoutOf(type), ((List<?>) value).toArray(), out);
      case ARRAY -> writeAll(type.element(), (List<?>) value, out);
      case MAP -> writeMap(type, (Map<?, ?>) value, out);
      case VOID -> throw new IllegalArgumentException("a void column has a value");
    }
  }

  private Object readValue(ColumnType type, AvroInput in) {
    return switch (type.kind()) {
      case BOOLEAN -> in.readBoolean();
      case INT, DATE -> Integer.valueOf((int) readWhole(in));
      case LONG, TIMESTAMP -> Long.valueOf(readWhole(in));
      case DOUBLE -> Double.valueOf(in.readDouble());
      case DECIMAL ->
          fitsLong(type)
              ? BigDecimal.valueOf(readWhole(in), type.scale())
              : new BigDecimal(new BigInteger(in.readBytes()), type.scale());
      case STRING -> in.readString();
      case BINARY -> in.readBytes();
      case STRUCT -> Arrays.asList(read(layoutOf(type), in));
      case ARRAY -> readAll(type.element(), in);
      case MAP -> readMap(type, in);
      case VOID -> throw new CorruptRecordException("it has a value in a column that has no type");
    };
  }

  /**
   * In a key, a byte for its sign and length and then its own bytes, the highest first: 300 is 82
   * 01 2C, and -2 is 7E FE. Ids that are close together so share a page of the state.
   */
  private void writeWhole(long number, AvroOutput out) {
    if (use == Use.ROW) {
      out.writeLong(number);
      return;
    }
    int length = Long.BYTES - Long.numberOfLeadingZeros(number < 0 ? ~number : number) / Byte.SIZE;
    whole[0] = (byte) (number < 0 ? ZERO - 1 - length : ZERO + length);
    for (int i = 1; i <= length; i++) {
      whole[i] = (byte) (number >> (Byte.SIZE * (length - i)));
    }
    out.copy(whole, 0, 1 + length);
  }

  private long readWhole(AvroInput in) {
    if (use == Use.ROW) {
      return in.readLong();
    }
    int head = Byte.toUnsignedInt(in.array()[in.skip(1)]);
    long number = head < ZERO ? -1 : 0;
    for (int left = head < ZERO ? ZERO - 1 - head : head - ZERO; left > 0; left--) {
      number = (number << Byte.SIZE) | Byte.toUnsignedInt(in.array()[in.skip(1)]);
    }
    return number;
  }

  private static boolean fitsLong(ColumnType decimal) {
    return decimal.precision() <= 18;
  }

  private void writeDecimal(ColumnType type, BigDecimal value, AvroOutput out) {
    if (fitsLong(type)) {
      writeWhole(value.scaleByPowerOfTen(type.scale()).longValue(), out);
    } else {
      out.writeBytes(value.unscaledValue().toByteArray());
    }
  }

  private void writeAll(ColumnType type, Collection<?> values, AvroOutput out) {
    out.writeLong(values.size());
    for (Object value : values) {
      out.writeBoolean(value != null);
      if (value != null) {
        writeValue(type, value, out);
      }
    }
  }

  private List<@Nullable Object> readAll(ColumnType type, AvroInput in) {
    List<@Nullable Object> values = new ArrayList<>();
    for (long left = in.readLong(); left > 0; left--) {
      values.add(in.readBoolean() ? readValue(type, in) : null);
    }
    return values;
  }

  private void writeMap(ColumnType type, Map<?, ?> map, AvroOutput out) {
    Map<?, ?> entries = use == Use.KEY ? new TreeMap<>(map) : map;
    writeAll(type.key(), entries.keySet(), out);
    writeAll(type.value(), entries.values(), out);
  }

  private Map<Object, @Nullable Object> readMap(ColumnType type, AvroInput in) {
    List<@Nullable Object> keys = readAll(type.key(), in);
    Iterator<@Nullable Object> values = readAll(type.value(), in).iterator();
    Map<Object, @Nullable Object> map = new LinkedHashMap<>();
    keys.forEach(key -> map.put(requireNonNull(key), values.next()));
    return map;
  }
}

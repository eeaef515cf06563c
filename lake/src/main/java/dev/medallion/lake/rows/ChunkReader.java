package dev.medallion.lake.rows;

import dev.medallion.lake.parquet.ParquetFiles;
import dev.medallion.schemas.ColumnType;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.Encoding;
import org.apache.parquet.column.page.DataPage;
import org.apache.parquet.column.page.DataPageV1;
import org.apache.parquet.column.page.DictionaryPage;
import org.apache.parquet.column.page.PageReader;
import org.apache.parquet.schema.PrimitiveType;

/**
 * Decodes a column of a row group a page at a time, several times as fast as a value at a time. It
 * knows the plain and dictionary pages that Medallion, Spark and DuckDB write by default.
 */
@SuppressWarnings("ByteBufferBackingArray") // Every buffer here wraps a whole array.
final class ChunkReader {
  private static final long JULIAN_DAY_OF_1970 = 2_440_588;

  private ChunkReader() {}

  static Cells read(PageReader pages, ColumnDescriptor column, int rows) throws IOException {
    PrimitiveType field = column.getPrimitiveType();
    DictionaryPage entries = pages.readDictionaryPage();
    Cells dictionary =
        entries == null
            ? null
            : plain(buffer(entries.getBytes()), field, entries.getDictionarySize());
    Cells cells = new Cells(Storage.typeOf(field), rows);
    for (DataPage next = pages.readPage(); next != null; next = pages.readPage()) {
      if (!(next instanceof DataPageV1 page)
          || !(page.getValueEncoding() == Encoding.PLAIN
              || page.getValueEncoding().usesDictionary())) {
        throw new IOException(
            "another program wrote column "
                + field.getName()
                + " in a Parquet encoding that Medallion lacks");
      }
      ByteBuffer bytes = buffer(page.getBytes());
      int[] levels = levels(bytes, column, page.getValueCount());
      int count = 0;
      for (int level : levels) {
        count += level;
      }
      if (dictionary != null && page.getValueEncoding().usesDictionary()) {
        cells.gather(
            dictionary, count == 0 ? new int[0] : hybrid(bytes, bytes.get(), count), levels);
      } else if (count == levels.length) {
        cells.addRange(plain(bytes, field, count), 0, count);
      } else {
        cells.gather(plain(bytes, field, count), IntStream.range(0, count).toArray(), levels);
      }
    }
    return cells;
  }

  /** 1 for each row with a value, and 0 for the others. */
  private static int[] levels(ByteBuffer bytes, ColumnDescriptor column, int rows) {
    if (column.getMaxDefinitionLevel() == 0) {
      return IntStream.generate(() -> 1).limit(rows).toArray();
    }
    int length = bytes.getInt();
    int end = bytes.position() + length;
    int[] levels = hybrid(bytes, 1, rows);
    bytes.position(end);
    return levels;
  }

  private static Cells plain(ByteBuffer bytes, PrimitiveType field, int count) {
    Cells values = new Cells(Storage.typeOf(field), count);
    long[] numbers = values.numbers;
    switch (field.getPrimitiveTypeName()) {
      case INT64, DOUBLE -> bytes.asLongBuffer().get(numbers, 0, count);
      case INT32 -> fill(numbers, count, bytes::getInt);
      case FLOAT -> fill(numbers, count, () -> Double.doubleToLongBits(bytes.getFloat()));
      case INT96 ->
          fill(
              numbers,
              count,
              () ->
                  bytes.getLong() / 1000
                      + TimeUnit.DAYS.toMicros(bytes.getInt() - JULIAN_DAY_OF_1970));
      case BOOLEAN -> {
        int[] bits = new int[count];
        unpack(bytes, 1, bits, 0, count);
        Arrays.setAll(numbers, i -> i < count ? bits[i] : 0);
      }
      case BINARY, FIXED_LEN_BYTE_ARRAY -> {
        slices(bytes, field, count, values);
        return values;
      }
    }
    Arrays.fill(values.present, 0, count, true);
    values.size = count;
    return values;
  }

  private static void fill(long[] numbers, int count, LongSupplier next) {
    for (int i = 0; i < count; i++) {
      numbers[i] = next.getAsLong();
    }
  }

  private static void slices(ByteBuffer bytes, PrimitiveType field, int count, Cells values) {
    boolean fixed =
        field.getPrimitiveTypeName() == PrimitiveType.PrimitiveTypeName.FIXED_LEN_BYTE_ARRAY;
    for (int i = 0; i < count; i++) {
      int length = fixed ? field.getTypeLength() : bytes.getInt();
      if (values.type.kind() == ColumnType.Kind.DECIMAL) {
        values.addUnscaled(new BigInteger(bytes.array(), bytes.position(), length));
      } else {
        values.addBytes(bytes.array(), bytes.position(), length);
      }
      bytes.position(bytes.position() + length);
    }
  }

  /** Parquet's hybrid of repeated and bit-packed runs. */
  private static int[] hybrid(ByteBuffer bytes, int width, int count) {
    int[] values = new int[count];
    for (int at = 0; at < count; ) {
      int header = varint(bytes);
      boolean packed = (header & 1) == 1;
      int end = (int) Math.min(count, at + (header >>> 1) * (packed ? 8L : 1L));
      if (packed) {
        unpack(bytes, width, values, at, end);
      } else {
        int value = 0;
        for (int shift = 0; shift < width; shift += Byte.SIZE) {
          value |= (bytes.get() & 0xFF) << shift;
        }
        Arrays.fill(values, at, end, value);
      }
      at = end;
    }
    return values;
  }

  private static void unpack(ByteBuffer bytes, int width, int[] into, int from, int to) {
    byte[] source = bytes.array();
    int at = bytes.position();
    long mask = (1L << width) - 1;
    long pending = 0;
    int bits = 0;
    for (int i = from; i < to; i++) {
      for (; bits < width; bits += Byte.SIZE) {
        pending |= (source[at++] & 0xFFL) << bits;
      }
      into[i] = (int) (pending & mask);
      pending >>>= width;
      bits -= width;
    }
    bytes.position(at);
  }

  private static int varint(ByteBuffer bytes) {
    int value = 0;
    for (int shift = 0; ; shift += 7) {
      byte next = bytes.get();
      value |= (next & 0x7F) << shift;
      if (next >= 0) {
        return value;
      }
    }
  }

  private static ByteBuffer buffer(BytesInput page) throws IOException {
    return ByteBuffer.wrap(ParquetFiles.array(page)).order(ByteOrder.LITTLE_ENDIAN);
  }
}

package dev.medallion.lake.rows;

import dev.medallion.lake.parquet.ParquetFiles;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Set;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.format.DataPageHeader;
import org.apache.parquet.format.Encoding;
import org.apache.parquet.format.PageHeader;
import org.apache.parquet.format.Util;
import org.apache.parquet.hadoop.metadata.ColumnChunkMetaData;
import org.apache.parquet.io.SeekableInputStream;
import org.apache.parquet.schema.PrimitiveType;

/**
 * Decodes a column of a row group a page at a time, several times as fast as a value at a time. It
 * knows the plain and dictionary pages that Medallion, Spark and DuckDB write by default.
 */
@SuppressWarnings("ByteBufferBackingArray") // Every buffer here wraps a whole array.
final class ChunkReader implements ColumnPages {
  private static final int[] NONE = {};
  private static final Set<Encoding> KNOWN =
      Set.of(Encoding.PLAIN, Encoding.PLAIN_DICTIONARY, Encoding.RLE_DICTIONARY);

  private final SeekableInputStream file;
  private final ColumnChunkMetaData chunk;
  private final ColumnDescriptor descriptor;
  private final PrimitiveType field;
  private final ColumnVector noValues;
  private long nextPage;
  private ColumnVector dictionary;

  /**
   * The current page: each row's definition level, which is 0 for null and 1 for a value, and each
   * value's index in {@link #values}.
   */
  private int[] levels = NONE;

  private int[] valueIndexes = NONE;
  private ColumnVector values;
  private int nextLevel;
  private int nextValue;

  /** Whether the page has neither nulls nor a dictionary, so that its values are its rows. */
  private boolean dense;

  /** Several may share one stream, also on different threads. */
  ChunkReader(SeekableInputStream file, ColumnChunkMetaData chunk, ColumnDescriptor descriptor) {
    this.file = file;
    this.chunk = chunk;
    this.descriptor = descriptor;
    this.field = descriptor.getPrimitiveType();
    this.noValues = new ColumnVector(ParquetTypes.typeOf(field), 0);
    this.nextPage = chunk.getStartingPos();
    this.dictionary = noValues;
    this.values = noValues;
  }

  @Override
  public Column column() {
    return new Column(field.getName(), noValues.type);
  }

  @Override
  public int rowsOnPage() throws IOException {
    while (nextLevel == levels.length) {
      readPage();
    }
    return levels.length - nextLevel;
  }

  @Override
  public int bytesOf(int rows) {
    long bytes = 0;
    if (values.sliced) {
      for (int row = nextLevel, value = nextValue; row < nextLevel + rows; row++) {
        bytes += levels[row] == 0 ? 0 : values.length(valueIndexes[value++]);
      }
    }
    return (int) Math.min(bytes, Integer.MAX_VALUE);
  }

  @Override
  public ColumnVector take(int rows) {
    ColumnVector taken = dense && rows == levels.length ? values : gather(rows);
    nextLevel += rows;
    if (nextLevel == levels.length) {
      values = noValues;
      levels = NONE;
      valueIndexes = NONE;
      nextLevel = 0;
      nextValue = 0;
    }
    return taken;
  }

  @Override
  public long footprint() {
    return dictionary.footprint()
        + (values.equals(dictionary) ? 0 : values.footprint())
        + (long) Integer.BYTES * (levels.length + valueIndexes.length);
  }

  private ColumnVector gather(int rows) {
    ColumnVector vector = new ColumnVector(values.type, rows);
    vector.bytes = new byte[bytesOf(rows)];
    for (int row = nextLevel; row < nextLevel + rows; row++) {
      if (levels[row] == 0) {
        vector.addNull();
      } else {
        vector.addRow(values, valueIndexes[nextValue++]);
      }
    }
    return vector;
  }

  private void readPage() throws IOException {
    if (nextPage >= chunk.getStartingPos() + chunk.getTotalSize()) {
      throw new IOException("column " + field.getName() + " has fewer rows than its file claims");
    }
    PageHeader header;
    byte[] stored;
    synchronized (file) {
      file.seek(nextPage);
      header = Util.readPageHeader(file);
      stored = new byte[header.getCompressed_page_size()];
      file.readFully(stored);
      nextPage = file.getPos();
    }
    ByteBuffer bytes =
        ByteBuffer.wrap(
                ParquetFiles.decompress(
                    chunk.getCodec(), stored, header.getUncompressed_page_size()))
            .order(ByteOrder.LITTLE_ENDIAN);
    DataPageHeader page = header.getData_page_header();
    if (header.isSetDictionary_page_header()) {
      dictionary = plain(bytes, field, header.getDictionary_page_header().getNum_values());
    } else if (page != null && KNOWN.contains(page.getEncoding())) {
      decode(bytes, page);
    } else {
      throw new IOException(
          "another program wrote column "
              + field.getName()
              + " in a Parquet encoding that Medallion lacks");
    }
  }

  private void decode(ByteBuffer bytes, DataPageHeader page) {
    levels = levels(bytes, descriptor, page.getNum_values());
    int count = 0;
    for (int level : levels) {
      count += level;
    }
    boolean isPlain = page.getEncoding() == Encoding.PLAIN;
    dense = isPlain && count == levels.length;
    if (isPlain) {
      values = plain(bytes, field, count);
      valueIndexes = IntStream.range(0, count).toArray();
    } else {
      values = dictionary;
      valueIndexes = count == 0 ? NONE : hybrid(bytes, bytes.get(), count);
    }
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

  private static ColumnVector plain(ByteBuffer bytes, PrimitiveType field, int count) {
    ColumnVector values = new ColumnVector(ParquetTypes.typeOf(field), count);
    long[] numbers = values.numbers;
    switch (field.getPrimitiveTypeName()) {
      case INT64, DOUBLE -> bytes.asLongBuffer().get(numbers, 0, count);
      case INT32 -> fill(numbers, count, bytes::getInt);
      case FLOAT -> fill(numbers, count, () -> Double.doubleToLongBits(bytes.getFloat()));
      case INT96 -> fill(numbers, count, () -> ParquetTypes.int96(bytes));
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

  private static void slices(
      ByteBuffer bytes, PrimitiveType field, int count, ColumnVector values) {
    boolean fixed =
        field.getPrimitiveTypeName() == PrimitiveType.PrimitiveTypeName.FIXED_LEN_BYTE_ARRAY;
    if (values.type.kind() != ColumnType.Kind.DECIMAL) {
      // Reuse the page's array: each value is copied towards its start, overwriting the length
      // prefixes.
      values.bytes = bytes.array();
    }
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
}

package dev.medallion.lake.rows;

import dev.medallion.lake.parquet.ParquetFiles;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.Encoding;
import org.apache.parquet.column.page.DictionaryPage;
import org.apache.parquet.hadoop.ParquetFileWriter;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;

/**
 * Encodes a column of a row group as one page. Each step is a loop over a whole array, where
 * Parquet's own column writer makes several calls for each value.
 */
final class ChunkWriter {
  private static final int LARGEST_DICTIONARY = 8192;
  private static final long NEGATIVE_ZERO = Double.doubleToLongBits(-0.0);

  private ByteBuffer page = ByteBuffer.allocate(0);

  /**
   * {@code rows} lists the rows that are not null, {@code ids} the dictionary id of each of those,
   * and {@code entries} one row that holds each dictionary value.
   */
  private int[] rows = new int[0];

  private int[] ids = new int[0];
  private int[] entries = new int[0];

  /**
   * Writes no page index, which for one page would only repeat the chunk's statistics. An index
   * also cannot say that a page has values but no bounds: readers take it for one of only nulls.
   */
  @SuppressWarnings("deprecation") // The other ways to write a page also index it.
  void write(ColumnVector cells, ColumnDescriptor column, ParquetFileWriter out)
      throws IOException {
    int count = prepare(cells);
    int distinct = cells.physical == PrimitiveTypeName.BOOLEAN ? 0 : buildDictionary(cells, count);
    out.startColumn(column, cells.size, CompressionCodecName.SNAPPY);
    if (distinct > 0) {
      plain(cells, entries, distinct);
      out.writeDictionaryPage(
          new DictionaryPage(compressed(), page.position(), distinct, Encoding.PLAIN));
      page.clear();
    }
    definitionLevels(cells, count);
    if (distinct > 0) {
      int width = Math.max(1, Integer.SIZE - Integer.numberOfLeadingZeros(distinct - 1));
      page.put((byte) width);
      packedRun(ids, count, width);
    } else {
      plain(cells, rows, count);
    }
    out.writeDataPage(
        cells.size,
        page.position(),
        compressed(),
        distinct > 0
            ? ChunkStatistics.of(cells, column, entries, distinct, cells.size - count)
            : ChunkStatistics.of(cells, column, rows, count, cells.size - count),
        Encoding.RLE,
        Encoding.RLE,
        distinct > 0 ? Encoding.RLE_DICTIONARY : Encoding.PLAIN);
    out.endColumn();
  }

  private int prepare(ColumnVector cells) {
    int room = Math.toIntExact(cells.memory() + 64);
    page =
        page.capacity() < room
            ? ByteBuffer.allocate(room).order(ByteOrder.LITTLE_ENDIAN)
            : page.clear();
    if (rows.length < cells.size) {
      rows = new int[cells.size];
      ids = new int[cells.size];
      entries = new int[cells.size];
    }
    int count = 0;
    for (int row = 0; row < cells.size; row++) {
      if (cells.present[row]) {
        rows[count++] = row;
      }
    }
    return count;
  }

  /**
   * The number of entries, or 0 for no dictionary: when there are too many distinct values, or when
   * it would make Spark miss rows.
   */
  private int buildDictionary(ColumnVector cells, int count) {
    int limit = Math.min(count / 4, LARGEST_DICTIONARY);
    if (limit == 0) {
      return 0;
    }
    int[] table = new int[Integer.highestOneBit(limit) * 4];
    int mask = table.length - 1;
    int distinct = 0;
    for (int i = 0; i < count; i++) {
      int row = rows[i];
      int slot = (int) cells.hash(row) & mask;
      while (table[slot] != 0 && !cells.same(row, cells, entries[table[slot] - 1])) {
        slot = (slot + 1) & mask;
      }
      if (table[slot] == 0) {
        // When it filters on 0.0, Spark skips a row group whose dictionary has only -0.0, although
        // the two are equal.
        if (distinct == limit
            || (cells.physical == PrimitiveTypeName.DOUBLE
                && cells.numbers[row] == NEGATIVE_ZERO)) {
          return 0;
        }
        entries[distinct++] = row;
        table[slot] = distinct;
      }
      ids[i] = table[slot] - 1;
    }
    return distinct;
  }

  private void definitionLevels(ColumnVector cells, int count) {
    page.putInt(0);
    if (count == cells.size || count == 0) {
      varint(cells.size << 1);
      page.put((byte) (count == 0 ? 0 : 1));
    } else {
      int[] levels = new int[cells.size];
      for (int i = 0; i < count; i++) {
        levels[rows[i]] = 1;
      }
      packedRun(levels, cells.size, 1);
    }
    page.putInt(0, page.position() - Integer.BYTES);
  }

  private void plain(ColumnVector cells, int[] which, int count) {
    if (cells.sliced) {
      plainSlices(cells, which, count);
    } else if (cells.physical == PrimitiveTypeName.BOOLEAN) {
      pack(Arrays.stream(which, 0, count).map(row -> (int) cells.numbers[row]).toArray(), count, 1);
    } else if (cells.physical == PrimitiveTypeName.INT32) {
      for (int i = 0; i < count; i++) {
        page.putInt((int) cells.numbers[which[i]]);
      }
    } else {
      for (int i = 0; i < count; i++) {
        page.putLong(cells.numbers[which[i]]);
      }
    }
  }

  private void plainSlices(ColumnVector cells, int[] which, int count) {
    for (int i = 0; i < count; i++) {
      int length = cells.length(which[i]);
      if (cells.physical == PrimitiveTypeName.BINARY) {
        page.putInt(length);
      }
      page.put(cells.bytes, cells.start(which[i]), length);
    }
  }

  /** One bit-packed run of Parquet's hybrid encoding. Snappy finds the repeats in it. */
  private void packedRun(int[] values, int count, int width) {
    varint((count + 7) / 8 * 2 + 1);
    pack(values, count, width);
  }

  /** Lowest bit first, padded to a multiple of eight values. */
  private void pack(int[] values, int count, int width) {
    byte[] bytes = page.array();
    int at = page.position();
    int end = at + (count + 7) / 8 * width;
    long pending = 0;
    int bits = 0;
    for (int i = 0; i < count; i++) {
      pending |= (long) values[i] << bits;
      for (bits += width; bits >= Byte.SIZE; bits -= Byte.SIZE) {
        bytes[at++] = (byte) pending;
        pending >>>= Byte.SIZE;
      }
    }
    for (; at < end; pending = 0) {
      bytes[at++] = (byte) pending;
    }
    page.position(end);
  }

  private void varint(int value) {
    int rest = value;
    for (; rest >= 0x80; rest >>>= 7) {
      page.put((byte) (rest | 0x80));
    }
    page.put((byte) rest);
  }

  private BytesInput compressed() throws IOException {
    return ParquetFiles.compress(page.array(), page.position());
  }
}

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
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;

/**
 * Encodes a column of a row group as one page. Each step is a loop over a whole array, where
 * Parquet's own column writer makes several calls for each value.
 */
final class ChunkWriter {
  private final ChunkDictionary dictionary = new ChunkDictionary();
  private ByteBuffer page = ByteBuffer.allocate(0);

  /** The rows that are not null. */
  private int[] rows = new int[0];

  EncodedChunk encode(ColumnVector vector, ColumnDescriptor column) throws IOException {
    int count = prepare(vector);
    int distinct = dictionary.build(vector, rows, count);
    int[] entries = dictionary.entries;
    DictionaryPage entriesPage = null;
    if (distinct > 0) {
      plain(vector, entries, distinct);
      entriesPage = new DictionaryPage(compressed(), page.position(), distinct, Encoding.PLAIN);
      page.clear();
    }
    definitionLevels(vector, count);
    if (distinct > 0) {
      int width = Math.max(1, Integer.SIZE - Integer.numberOfLeadingZeros(distinct - 1));
      page.put((byte) width);
      packedRun(dictionary.ids, count, width);
    } else {
      plain(vector, rows, count);
    }
    return new EncodedChunk(
        vector.size,
        entriesPage,
        compressed(),
        page.position(),
        distinct > 0
            ? ChunkStatistics.of(vector, column, entries, distinct, vector.size - count)
            : ChunkStatistics.of(vector, column, rows, count, vector.size - count));
  }

  private int prepare(ColumnVector vector) {
    int room = Math.toIntExact(vector.memory() + 64);
    page =
        page.capacity() < room
            ? ByteBuffer.allocate(room).order(ByteOrder.LITTLE_ENDIAN)
            : page.clear();
    if (rows.length < vector.size) {
      rows = new int[vector.size];
    }
    int count = 0;
    for (int row = 0; row < vector.size; row++) {
      if (vector.present[row]) {
        rows[count++] = row;
      }
    }
    return count;
  }

  private void definitionLevels(ColumnVector vector, int count) {
    page.putInt(0);
    if (count == vector.size || count == 0) {
      varint(vector.size << 1);
      page.put((byte) (count == 0 ? 0 : 1));
    } else {
      int[] levels = new int[vector.size];
      for (int i = 0; i < count; i++) {
        levels[rows[i]] = 1;
      }
      packedRun(levels, vector.size, 1);
    }
    page.putInt(0, page.position() - Integer.BYTES);
  }

  private void plain(ColumnVector vector, int[] which, int count) {
    if (vector.sliced) {
      plainSlices(vector, which, count);
    } else if (vector.physical == PrimitiveTypeName.BOOLEAN) {
      pack(
          Arrays.stream(which, 0, count).map(row -> (int) vector.numbers[row]).toArray(), count, 1);
    } else if (vector.physical == PrimitiveTypeName.INT32) {
      for (int i = 0; i < count; i++) {
        page.putInt((int) vector.numbers[which[i]]);
      }
    } else {
      for (int i = 0; i < count; i++) {
        page.putLong(vector.numbers[which[i]]);
      }
    }
  }

  private void plainSlices(ColumnVector vector, int[] which, int count) {
    for (int i = 0; i < count; i++) {
      int length = vector.length(which[i]);
      if (vector.physical == PrimitiveTypeName.BINARY) {
        page.putInt(length);
      }
      page.put(vector.bytes, vector.start(which[i]), length);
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

package dev.medallion.lake.rows;

import java.util.Arrays;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;

/** Finds the distinct values of one column after another, in a hash table with open addressing. */
final class ChunkDictionary {
  private static final int LARGEST = 8192;
  private static final long NEGATIVE_ZERO = Double.doubleToLongBits(-0.0);

  /** The id of each value that the last {@link #build} was given. */
  int[] ids = new int[0];

  /** For each id, one row that holds its value. */
  int[] entries = new int[0];

  /** For each id, its value if that is a number. */
  private long[] numbers = new long[0];

  /** In each slot an id plus one, or 0 for none. */
  private int[] table = new int[0];

  /**
   * Gives the number of entries, or 0 for no dictionary: when there are too many distinct values,
   * or when it would make Spark miss rows.
   *
   * @param rows its first {@code count} are the rows that are not null
   */
  int build(ColumnVector vector, int[] rows, int count) {
    int limit = Math.min(count / 4, LARGEST);
    if (limit == 0 || vector.physical == PrimitiveTypeName.BOOLEAN) {
      return 0;
    }
    if (ids.length < count) {
      ids = new int[count];
      entries = new int[limit];
      numbers = new long[limit];
      table = new int[Integer.highestOneBit(limit) * 4];
    } else {
      Arrays.fill(table, 0);
    }
    return vector.sliced
        ? ofSlices(vector, rows, count, limit)
        : ofNumbers(vector, rows, count, limit);
  }

  private int ofNumbers(ColumnVector vector, int[] rows, int count, int limit) {
    long[] values = vector.numbers;
    int mask = table.length - 1;
    int distinct = 0;
    for (int i = 0; i < count; i++) {
      long value = values[rows[i]];
      int slot = (int) ColumnVector.mix(value) & mask;
      int id = table[slot] - 1;
      while (id >= 0 && numbers[id] != value) {
        slot = (slot + 1) & mask;
        id = table[slot] - 1;
      }
      if (id < 0) {
        // When it filters on 0.0, Spark skips a row group whose dictionary has only -0.0, although
        // the two are equal.
        if (distinct == limit
            || (value == NEGATIVE_ZERO && vector.physical == PrimitiveTypeName.DOUBLE)) {
          return 0;
        }
        id = distinct++;
        numbers[id] = value;
        entries[id] = rows[i];
        table[slot] = distinct;
      }
      ids[i] = id;
    }
    return distinct;
  }

  private int ofSlices(ColumnVector vector, int[] rows, int count, int limit) {
    int mask = table.length - 1;
    int distinct = 0;
    for (int i = 0; i < count; i++) {
      int row = rows[i];
      // A value that repeats the last one, as the name of the source file does, needs no hash.
      if (i > 0 && vector.same(row, vector, rows[i - 1])) {
        ids[i] = ids[i - 1];
        continue;
      }
      int slot = (int) vector.hash(row) & mask;
      while (table[slot] != 0 && !vector.same(row, vector, entries[table[slot] - 1])) {
        slot = (slot + 1) & mask;
      }
      if (table[slot] == 0) {
        if (distinct == limit) {
          return 0;
        }
        entries[distinct++] = row;
        table[slot] = distinct;
      }
      ids[i] = table[slot] - 1;
    }
    return distinct;
  }
}

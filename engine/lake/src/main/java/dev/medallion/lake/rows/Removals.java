package dev.medallion.lake.rows;

import dev.medallion.lake.DataFile;
import dev.medallion.lake.PartitionValues;
import dev.medallion.schemas.Lineage;
import dev.medallion.schemas.RowSchema;
import java.io.IOException;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * Rows to remove from a table. Each takes away one equal row. Stored rows are first compared on the
 * most selective column, the probe, so most are ruled out without reading their other columns.
 */
final class Removals {
  /** What the hashes, filter and chains take for each row. */
  static final long INDEX_BYTES = 28;

  private static final int SAMPLE = 256;

  private final ColumnarBatch wanted;
  private final BitSet found = new BitSet();
  private final int probe;
  private final long[] probeHashes;
  private final BitSet probeFilter = new BitSet();
  private final int filterMask;

  /**
   * A chained hash table of the rows that are still sought. A link is a row's index plus 1, and 0
   * ends a chain.
   */
  private final int[] heads;

  private final int[] next;
  private int left;

  /** {@code wanted} may lack the table's last columns, if its rows are null in them. */
  Removals(ColumnarBatch wanted) {
    this.wanted = wanted;
    this.left = wanted.size;
    this.probe = mostSelectiveColumn(wanted);
    this.probeHashes = new long[wanted.size];
    this.heads = new int[Integer.highestOneBit(wanted.size + 1) * 2];
    this.next = new int[wanted.size];
    this.filterMask = heads.length * 32 - 1;
    for (int row = 0; row < wanted.size; row++) {
      probeHashes[row] = wanted.columns[probe].hash(row);
      probeFilter.set((int) probeHashes[row] & filterMask);
      int slot = (int) wanted.hash(row, wanted.columns.length) & (heads.length - 1);
      next[row] = heads[slot];
      heads[slot] = row + 1;
    }
    Arrays.sort(probeHashes);
  }

  boolean isDone() {
    return left == 0;
  }

  /** How many rows are still sought. */
  int left() {
    return left;
  }

  /**
   * Drops the removals that have found their row from the batch that this was made from. Do not use
   * this object afterwards.
   */
  void dropFound() {
    wanted.remove(found);
  }

  /** False when a file with these statistics cannot hold a row that is still sought. */
  boolean mayBeIn(String statistics) {
    if (isDone()) {
      return false;
    }
    List<FileStatistics.Range> ranges = FileStatistics.ranges(statistics, wanted.schema);
    for (int row = found.nextClearBit(0); row < wanted.size; row = found.nextClearBit(row + 1)) {
      if (isWithin(row, ranges)) {
        return true;
      }
    }
    return false;
  }

  /** Tells the files of a table whose partition has a sought row. */
  Predicate<DataFile> inPartitions(RowSchema columns) {
    if (columns.size() == 0 || isDone()) {
      return file -> true;
    }
    ColumnarBatch keys = wanted.as(columns, ZoneOffset.UTC);
    Set<Long> hashes = new HashSet<>();
    for (int row = found.nextClearBit(0); row < wanted.size; row = found.nextClearBit(row + 1)) {
      hashes.add(keys.hash(row, columns.size()));
    }
    return file -> {
      ColumnarBatch key = new ColumnarBatch(columns);
      key.add(PartitionValues.parse(file.partition(), columns));
      return hashes.contains(key.hash(0, columns.size()));
    };
  }

  /** False when the probe shows that a row group holds no sought row. */
  boolean mayBeIn(DataFileReader file, int group) throws IOException {
    Slices slices = file.read(group, RowSchema.of(wanted.schema.column(probe)));
    while (slices.hasNext()) {
      ColumnVector probed = slices.next().columns[0];
      if (IntStream.range(0, probed.size).anyMatch(row -> isCandidate(probed, row))) {
        return true;
      }
    }
    return false;
  }

  /** Takes the sought rows out of a batch, and says whether it had any. */
  boolean takeFrom(ColumnarBatch rows) {
    BitSet taken = new BitSet();
    for (int row = 0; row < rows.size && left > 0; row++) {
      if (isCandidate(rows.columns[probe], row) && take(rows, row)) {
        taken.set(row);
      }
    }
    rows.remove(taken);
    return !taken.isEmpty();
  }

  private boolean isCandidate(ColumnVector probed, int row) {
    long hash = probed.hash(row);
    return probeFilter.get((int) hash & filterMask) && Arrays.binarySearch(probeHashes, hash) >= 0;
  }

  private boolean take(ColumnarBatch rows, int row) {
    int slot = (int) rows.hash(row, wanted.columns.length) & (heads.length - 1);
    for (int link = heads[slot], previous = 0; link != 0; previous = link, link = next[link - 1]) {
      if (wanted.same(link - 1, rows, row)) {
        if (previous == 0) {
          heads[slot] = next[link - 1];
        } else {
          next[previous - 1] = next[link - 1];
        }
        found.set(link - 1);
        left--;
        return true;
      }
    }
    return false;
  }

  private boolean isWithin(int row, List<FileStatistics.Range> ranges) {
    for (FileStatistics.Range range : ranges) {
      ColumnVector vector = wanted.columns[range.column()];
      if (vector.present[row]
          && (vector.numbers[row] < range.min() || vector.numbers[row] > range.max())) {
        return false;
      }
    }
    return true;
  }

  /**
   * The column with the most distinct values in a sample. On a tie {@code _source_row} wins, since
   * it seldom repeats.
   */
  private static int mostSelectiveColumn(ColumnarBatch rows) {
    int preferred = rows.schema.indexOf(Lineage.SOURCE_ROW.name());
    int best = 0;
    int bestScore = -1;
    for (int i = 0; i < rows.columns.length; i++) {
      Set<Long> distinct = new HashSet<>();
      for (int row = 0; row < rows.size; row += 1 + rows.size / SAMPLE) {
        if (rows.columns[i].present[row]) {
          distinct.add(rows.columns[i].hash(row));
        }
      }
      int score = distinct.size() * 2 + (i == preferred ? 1 : 0);
      if (score > bestScore) {
        best = i;
        bestScore = score;
      }
    }
    return best;
  }
}

package dev.medallion.lake.rows;

import dev.medallion.schemas.Column;
import dev.medallion.schemas.RowSchema;
import java.io.IOException;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.List;

/**
 * The rows of one row group, in batches of bounded size. A group's size on disk says little: a
 * gigabyte of one repeated text takes a few kilobytes.
 */
final class Slices {
  private final List<ColumnPages> chunks;
  private final RowSchema stored;
  private final RowSchema schema;
  private final ZoneId zone;
  private final long largest;
  private final EachColumn decoding;
  private long left;

  /** A slice has the columns of {@code schema}, and up to {@code largest} bytes or a single row. */
  Slices(List<ColumnPages> chunks, long rows, RowSchema schema, ZoneId zone, long largest) {
    this.chunks = chunks;
    this.stored = RowSchema.of(chunks.stream().<Column>map(ColumnPages::column).toList());
    this.schema = schema;
    this.zone = zone;
    this.largest = largest;
    // Small slices are read without the working memory that several pages at once would need.
    this.decoding =
        largest >= ColumnarBatch.FULL_BYTES ? EachColumn.SIDE_BY_SIDE : EachColumn.IN_TURN;
    this.left = rows;
  }

  boolean hasNext() {
    return left > 0;
  }

  ColumnarBatch next() throws IOException {
    int rows = rowsOfNext();
    ColumnVector[] columns = new ColumnVector[chunks.size()];
    decoding.run(columns.length, i -> columns[i] = chunks.get(i).take(rows));
    left -= rows;
    return new ColumnarBatch(stored, columns, rows).as(schema, zone);
  }

  /** The bytes of the pages that are decoded but not yet used up. */
  long footprint() {
    return chunks.stream().mapToLong(ColumnPages::footprint).sum();
  }

  /** Decodes pages as needed. A slice ends where the first of them does. */
  private int rowsOfNext() throws IOException {
    int[] onPage = new int[chunks.size()];
    decoding.run(onPage.length, i -> onPage[i] = chunks.get(i).rowsOnPage());
    int rows = (int) Math.min(left, Arrays.stream(onPage).min().orElse(Integer.MAX_VALUE));
    while (rows > 1 && bytesOf(rows) > largest) {
      rows /= 2;
    }
    return rows;
  }

  private long bytesOf(int rows) {
    return ColumnVector.ROW_BYTES * rows * schema.size()
        + chunks.stream().mapToLong(chunk -> chunk.bytesOf(rows)).sum();
  }
}

package dev.medallion.lake.rows;

import dev.medallion.pipeline.expression.ExpressionCompiler;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.RowSchema;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Rows in memory, column by column. A full one becomes one Parquet row group. */
final class ColumnarBatch {
  static final int FULL_ROWS = 1 << 16;
  static final long FULL_BYTES = 16 << 20;

  /** Memory is checked once for this many bytes of rows, since a check loops over every column. */
  static final long CHECK_BYTES = FULL_BYTES / 64;

  final RowSchema schema;
  final ColumnVector[] columns;
  int size;

  ColumnarBatch(RowSchema schema) {
    this(
        schema,
        schema.columns().stream()
            .map(column -> new ColumnVector(column.type(), 0))
            .toArray(ColumnVector[]::new),
        0);
  }

  ColumnarBatch(RowSchema schema, ColumnVector[] columns, int size) {
    this.schema = schema;
    this.columns = columns;
    this.size = size;
  }

  long memory() {
    long total = 0;
    for (ColumnVector column : columns) {
      total += column.memory();
    }
    return total;
  }

  /** The bytes that it takes on the heap, with its spare room. */
  long footprint() {
    return Arrays.stream(columns).mapToLong(ColumnVector::footprint).sum();
  }

  /** 1 for a batch that has the rows or the bytes of a row group. */
  double fullness() {
    return Math.max((double) size / FULL_ROWS, (double) memory() / FULL_BYTES);
  }

  void truncate(int rows) {
    for (ColumnVector column : columns) {
      column.truncate(rows);
    }
    size = rows;
  }

  void add(@Nullable Object[] row) {
    for (int i = 0; i < row.length; i++) {
      columns[i].add(row[i]);
    }
    size++;
  }

  void addRange(ColumnarBatch other, int from, int to) {
    for (int i = 0; i < columns.length; i++) {
      columns[i].addRange(other.columns[i], from, to);
    }
    size += to - from;
  }

  void remove(BitSet rows) {
    if (!rows.isEmpty()) {
      for (ColumnVector column : columns) {
        column.remove(rows);
      }
      size -= rows.cardinality();
    }
  }

  /** The same rows with no spare room. */
  ColumnarBatch trimmed() {
    ColumnarBatch copy = new ColumnarBatch(schema);
    copy.addRange(this, 0, size);
    return copy;
  }

  /** These rows in another schema: columns are found by name and cast, and the rest are null. */
  ColumnarBatch as(RowSchema target, ZoneId zone) {
    Map<String, ColumnVector> byName = new HashMap<>();
    for (int i = 0; i < columns.length; i++) {
      byName.put(Column.fold(schema.column(i).name()), columns[i]);
    }
    return new ColumnarBatch(
        target,
        target.columns().stream()
            .map(column -> converted(byName.get(Column.fold(column.name())), column.type(), zone))
            .toArray(ColumnVector[]::new),
        size);
  }

  /** The hash of a row's first {@code width} columns. */
  long hash(int row, int width) {
    long hash = 0;
    for (int i = 0; i < width; i++) {
      hash = ColumnVector.mix(hash + columns[i].hash(row));
    }
    return hash;
  }

  /** The other batch may have more columns at its end. They count as null in this one. */
  boolean same(int row, ColumnarBatch other, int otherRow) {
    for (int i = columns.length; i < other.columns.length; i++) {
      if (other.columns[i].present[otherRow]) {
        return false;
      }
    }
    for (int i = 0; i < columns.length; i++) {
      if (!columns[i].same(row, other.columns[i], otherRow)) {
        return false;
      }
    }
    return true;
  }

  private ColumnVector converted(@Nullable ColumnVector source, ColumnType type, ZoneId zone) {
    if (source != null && source.type.equals(type)) {
      return source;
    }
    ColumnVector result = new ColumnVector(type, size);
    if (source == null || source.type.equals(ColumnType.VOID) || type.equals(ColumnType.VOID)) {
      result.size = size;
      return result;
    }
    UnaryOperator<Object> cast = ExpressionCompiler.cast(source.type, type, zone);
    for (int row = 0; row < size; row++) {
      Object value = source.get(row);
      result.add(value == null ? null : cast.apply(value));
    }
    return result;
  }
}

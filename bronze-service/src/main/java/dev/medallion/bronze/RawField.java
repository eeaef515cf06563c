package dev.medallion.bronze;

import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.ColumnType.Kind;
import org.jspecify.annotations.Nullable;

/** How one raw column is read, and where its value lies in the current record. */
final class RawField {
  final String name;
  final ColumnType stored;
  final Conversion conversion;
  final @Nullable NestedConversion nested;
  final boolean isText;
  final boolean isCopy;
  final Rescue.Cause cause;
  int start;
  int textStart;
  int end;

  RawField(
      String name,
      ColumnType stored,
      Conversion conversion,
      @Nullable NestedConversion nested,
      Rescue.Cause cause) {
    this.name = name;
    this.stored = stored;
    this.conversion = conversion;
    this.nested = nested;
    this.isText = stored.kind() == Kind.STRING;
    this.isCopy = conversion.isCopy();
    this.cause = cause;
  }

  /** Sets {@link #textStart} for text that is not null: it follows one byte and its length. */
  void findText(byte[] record) {
    int lastOfLength = start + 1;
    while (record[lastOfLength] < 0) {
      lastOfLength++;
    }
    textStart = lastOfLength + 1;
  }

  /** A null takes one byte, and a void column none. */
  boolean isNull() {
    return end - start <= 1;
  }
}

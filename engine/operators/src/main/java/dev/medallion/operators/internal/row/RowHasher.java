package dev.medallion.operators.internal.row;

import dev.medallion.operators.internal.key.Fingerprint;
import dev.medallion.pipeline.plan.internal.Field;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.RowSchema;
import dev.medallion.schemas.wire.Keys;
import java.time.ZoneId;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Hashes some of a row's columns to 128 bits. It covers the values that are not null, in the order
 * of their columns' names, and those names. So a row keeps its hash as its table gains columns,
 * reorders them or widens a number.
 */
public final class RowHasher {
  /**
   * How the names are mixed in, and the hash function. Hashes are stored, so neither may change.
   */
  private enum Encoding {
    /** The values, and then the sum of their names' hashes, by XXH3. */
    FINGERPRINT,
    /** Each value after a hash of its name, by Murmur3. */
    ROW_ID
  }

  /** A column: its bytes in a record, or else its slot. */
  private record Part(
      String name, ColumnType type, RowValues.@Nullable Encoded encoded, int slot) {}

  private final Encoding encoding;
  private final Part[] parts;
  private final long[] names;
  private final @Nullable Object[] slots;
  private final Keys keys;

  private RowHasher(Encoding encoding, Stream<Part> columns, @Nullable Object[] slots, Keys keys) {
    this.encoding = encoding;
    this.parts = columns.sorted(Comparator.comparing(Part::name)).toArray(Part[]::new);
    this.names =
        Stream.of(parts)
            .mapToLong(
                part ->
                    encoding == Encoding.FINGERPRINT
                        ? Fingerprint.ofName(part.name()).high()
                        : (int) Fingerprint.tag(part.name()))
            .toArray();
    this.slots = slots;
    this.keys = keys;
  }

  /** Of these fields of whatever row the values hold. */
  public static RowHasher of(RowValues row, List<Field> fields, ZoneId zone) {
    Stream<Part> parts =
        fields.stream()
            .map(
                field ->
                    new Part(
                        Column.fold(field.name()),
                        field.type(),
                        row.encoded(field.slot()),
                        field.slot()));
    return new RowHasher(Encoding.FINGERPRINT, parts, row.slots(), new Keys(zone));
  }

  /** Of all columns of whatever record the cursor is on. */
  static RowHasher of(RecordCursor cursor, Keys keys) {
    RowSchema schema = cursor.schema();
    Stream<Part> parts =
        IntStream.range(0, schema.size())
            .mapToObj(
                i ->
                    new Part(
                        Column.fold(schema.column(i).name()),
                        schema.column(i).type(),
                        new RowValues.Encoded(cursor, i),
                        -1));
    return new RowHasher(Encoding.ROW_ID, parts, new Object[0], keys);
  }

  public Fingerprint hash() {
    keys.reset();
    long present = 0;
    for (int i = 0; i < parts.length; i++) {
      Part part = parts[i];
      RowValues.Encoded encoded = part.encoded();
      if (encoded == null
          ? slots[part.slot()] == null
          : encoded.cursor().isNull(encoded.column())) {
        continue;
      }
      present += names[i];
      if (encoding == Encoding.ROW_ID) {
        keys.add(ColumnType.LONG, names[i]);
      }
      if (encoded == null) {
        keys.add(part.type(), slots[part.slot()]);
      } else {
        keys.addColumn(part.type(), encoded.cursor().at(encoded.column()));
      }
    }
    if (encoding == Encoding.ROW_ID) {
      return Fingerprint.murmur(keys.array(), keys.size());
    }
    keys.add(ColumnType.LONG, present);
    return Fingerprint.of(keys.array(), 0, keys.size());
  }
}

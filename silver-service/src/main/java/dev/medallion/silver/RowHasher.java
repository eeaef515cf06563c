package dev.medallion.silver;

import dev.medallion.pipeline.plan.SilverPlan.Field;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.wire.Keys;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/**
 * Gives the fingerprint of some of a row's columns. It covers the values that are not null, in the
 * order of their columns' names, and then the sum of those names' hashes. So the order of columns,
 * their letter case, the width of numbers and columns that are null all leave it alone.
 *
 * <p>Fingerprints are stored, so this must never change.
 */
final class RowHasher {
  private final Slots row;
  private final Keys keys;
  private final ColumnType[] types;
  private final int[] slots;
  private final int[] columns;
  private final long[] names;

  RowHasher(Slots row, List<Field> fields, ZoneId zone) {
    List<Field> sorted =
        fields.stream().sorted(Comparator.comparing(field -> Column.fold(field.name()))).toList();
    this.row = row;
    keys = new Keys(zone);
    types = sorted.stream().map(Field::type).toArray(ColumnType[]::new);
    slots = sorted.stream().mapToInt(Field::slot).toArray();
    columns = Arrays.stream(slots).map(row::columnOf).toArray();
    names = sorted.stream().mapToLong(field -> Fingerprint.ofName(field.name()).high()).toArray();
  }

  Fingerprint hash() {
    keys.reset();
    long present = 0;
    for (int i = 0; i < slots.length; i++) {
      if (columns[i] < 0) {
        Object value = row.values[slots[i]];
        if (value != null) {
          keys.add(types[i], value);
          present += names[i];
        }
      } else if (!row.isNull(columns[i])) {
        keys.addColumn(types[i], row.at(columns[i]));
        present += names[i];
      }
    }
    keys.add(ColumnType.LONG, present);
    return Fingerprint.of(keys.array(), 0, keys.size());
  }
}

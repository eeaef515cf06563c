package dev.medallion.bronze;

import dev.medallion.runtime.internal.paged.PagedMap;
import dev.medallion.runtime.stream.State;
import dev.medallion.schemas.internal.RawPlace;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.AvroOutput;
import dev.medallion.schemas.wire.CorruptRecordException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/**
 * The record that was emitted for each row of a table whose rows may go. Typing a removal again
 * would not do: since then the table may have gained a column or a wider type, and a value that was
 * rescued would now fit.
 */
final class EmittedRows {
  private static final byte[] PREFIX = {'r'};

  /** A record, and the columns whose values went to its {@code _rescued_data}. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  record Emitted(byte[] record, List<String> rescuedColumns) {}

  private final PagedMap rows;
  private final AvroOutput out = new AvroOutput();

  EmittedRows(State state) {
    rows = new PagedMap(state, PREFIX, PagedMap.Layout.RUNS);
  }

  /**
   * Throws a {@link CorruptRecordException} if the table holds a row under this {@link
   * RawPlace#key}.
   */
  void requireFree(byte[] key, Supplier<RawPlace> place) {
    if (rows.get(key) != null) {
      throw new CorruptRecordException(
          "it adds " + place.get() + ", which this table holds already");
    }
  }

  void add(byte[] key, byte[] record, List<Rescue> rescues) {
    out.reset();
    out.writeBytes(record);
    rescues.forEach(rescue -> out.writeString(rescue.column()));
    rows.put(key, out.toByteArray());
  }

  /** Forgets and returns a row. Throws a {@link CorruptRecordException} if there is none. */
  Emitted take(RawPlace place) {
    byte[] stored = rows.take(place.key());
    if (stored == null) {
      throw new CorruptRecordException(
          "it takes back " + place + ", which this table does not hold");
    }
    AvroInput in = new AvroInput();
    in.reset(stored, 0);
    byte[] record = in.readBytes();
    List<String> rescuedColumns = new ArrayList<>();
    while (in.position() < stored.length) {
      rescuedColumns.add(in.readString());
    }
    return new Emitted(record, rescuedColumns);
  }

  void flush() {
    rows.flush();
  }

  void close() {
    rows.discard();
  }
}

package dev.medallion.operators.internal.join;

import dev.medallion.operators.internal.row.InputIds;
import dev.medallion.operators.internal.row.RowChange;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.AvroOutput;
import dev.medallion.schemas.wire.Change;
import dev.medallion.schemas.wire.Envelope;
import java.util.Arrays;
import java.util.Objects;

/**
 * A left row as it is sent and stored: all that stays the same from its addition to its removal.
 */
final class LeftRows {
  private LeftRows() {}

  static void write(RowChange row, InputIds inputIds, AvroOutput out) {
    out.writeLong(row.envelope().scan());
    // So that the usual value takes one byte.
    out.writeLong(row.lateBefore() ^ RowChange.NEVER);
    out.writeLong(Arrays.stream(row.records()).filter(Objects::nonNull).count());
    for (int position = 0; position < inputIds.positions(); position++) {
      byte[] record = row.records()[position];
      if (record != null) {
        out.writeLong(inputIds.labelOf(position));
        out.writeBytes(record);
      }
    }
  }

  static RowChange read(AvroInput in, InputIds inputIds, Change change, long arrival, byte[] id) {
    RowChange row =
        new RowChange(
            new Envelope(change, in.readLong(), arrival), 0, new byte[inputIds.positions()][]);
    row.setId(id);
    row.setLateBefore(in.readLong() ^ RowChange.NEVER);
    for (long left = in.readLong(); left > 0; left--) {
      int position = inputIds.positionOf(in.readLong());
      byte[] record = in.readBytes();
      if (position >= 0) {
        row.records()[position] = record;
      }
    }
    return row;
  }
}

package dev.medallion.gold;

import dev.medallion.runtime.meta.Quarantined;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.AvroOutput;

/** An entry of meta.quarantine as it is stored, so that it can be taken back. */
final class QuarantineMemo {
  private QuarantineMemo() {}

  static byte[] write(Quarantined entry) {
    AvroOutput out = new AvroOutput();
    out.writeString(entry.reason());
    out.writeString(entry.rowData());
    out.writeColumn(ColumnType.STRING, entry.sourceFile());
    out.writeColumn(ColumnType.LONG, entry.sourceRow());
    out.writeColumn(ColumnType.STRING, entry.detail());
    return out.toByteArray();
  }

  static Quarantined read(byte[] memo) {
    AvroInput in = Stored.read(memo);
    return new Quarantined(
        in.readString(),
        in.readString(),
        (String) in.readColumn(ColumnType.STRING),
        (Long) in.readColumn(ColumnType.LONG),
        (String) in.readColumn(ColumnType.STRING));
  }
}

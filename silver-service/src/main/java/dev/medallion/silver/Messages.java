package dev.medallion.silver;

import dev.medallion.schemas.FormatVersion;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.AvroOutput;
import dev.medallion.schemas.wire.Change;
import dev.medallion.schemas.wire.CorruptRecordException;

/** The start of every message between stages: a mark, the format's version and a kind of change. */
final class Messages {
  private static final FormatVersion FORMAT = new FormatVersion("message of a silver table", 1);
  private static final long MARK = 0x51_1E;

  private Messages() {}

  static void writeHeader(AvroOutput out, Change change) {
    out.reset();
    out.writeLong(MARK);
    out.writeLong(FORMAT.current());
    out.writeBoolean(change.adds());
    out.writeBoolean(change == Change.UPDATE_PREIMAGE || change == Change.UPDATE_POSTIMAGE);
  }

  static Change readHeader(AvroInput in, byte[] message) {
    in.reset(message, 0);
    if (in.readLong() != MARK) {
      throw new CorruptRecordException("it is not a message between the stages of a silver table");
    }
    FORMAT.check((int) in.readLong());
    boolean adds = in.readBoolean();
    if (in.readBoolean()) {
      return adds ? Change.UPDATE_POSTIMAGE : Change.UPDATE_PREIMAGE;
    }
    return adds ? Change.INSERT : Change.DELETE;
  }
}

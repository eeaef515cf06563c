package dev.medallion.gold;

import dev.medallion.runtime.stream.TableStop;
import dev.medallion.schemas.MedallionException;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.AvroOutput;
import dev.medallion.schemas.wire.CorruptRecordException;

/** The kinds of message between stages. Their order is part of the format. */
enum Message {
  /** To a join: a row of the left side. */
  FACT,
  /** To a join: the new state of one key of the joined table. */
  JOINED,
  /** To the groups: what some rows add to one group. */
  SHARE,
  /** To the groups: a schema that an input's rows have. */
  SCHEMA,
  /** To the groups: the sender will never again send anything for an earlier time. */
  PASSED;

  private static final Message[] ALL = values();

  /** Empties the buffer and starts a message. */
  void begin(AvroOutput out) {
    out.reset();
    out.writeLong(Stored.FORMAT.current());
    out.writeLong(ordinal());
  }

  static Message begin(AvroInput in, byte[] message) {
    in.reset(message, 0);
    long version = in.readLong();
    long kind = in.readLong();
    if (version < 1 || version > Byte.MAX_VALUE || kind < 0 || kind >= ALL.length) {
      throw new CorruptRecordException("it is not a message of a gold table");
    }
    if (version > Stored.FORMAT.current()) {
      try {
        Stored.FORMAT.check((int) version);
      } catch (MedallionException e) {
        throw new TableStop(MedallionException.causeOf(e));
      }
    }
    return ALL[(int) kind];
  }

  CorruptRecordException unexpected() {
    return new CorruptRecordException("it is a message for another stage");
  }
}

package dev.medallion.gold;

import static java.util.Objects.requireNonNull;

import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.AvroOutput;
import dev.medallion.schemas.wire.Change;
import dev.medallion.schemas.wire.Envelope;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A row of the {@code from} table on its way in or out, with the rows joined to it so far. */
final class Fact {
  /** A time before every time. */
  static final long NEVER = Long.MIN_VALUE;

  final Envelope envelope;

  /** One record per input, null where nothing is joined. Their own envelopes mean nothing. */
  final byte[] @Nullable [] records;

  /** Its windows that end before this were late when the row was added. */
  long lateBefore = NEVER;

  /** For a removal: the groups that end before this are closed. */
  long closedBefore = NEVER;

  private byte @Nullable [] identity;

  Fact(Envelope envelope, byte[] @Nullable [] records, byte @Nullable [] identity) {
    this.envelope = envelope;
    this.records = records;
    this.identity = identity;
  }

  boolean adds() {
    return envelope.change().adds();
  }

  int sign() {
    return envelope.change().sign();
  }

  byte[] left() {
    return requireNonNull(records[0]);
  }

  /** The same for a row's addition and its removal. Most tables never need it. */
  byte[] identity(Identities identities) {
    if (identity == null) {
      identity = identities.of(left());
    }
    return identity;
  }

  /** Two equal rows, of which one came late, are no longer interchangeable. */
  void markLate(long before, Identities identities) {
    lateBefore = before;
    identity = Identities.with(identity(identities), before);
  }

  /** This row with one more input's record, or without one. */
  Fact joined(Change change, int input, byte @Nullable [] record, byte[] newIdentity) {
    Fact fact = new Fact(envelope.as(change), records.clone(), newIdentity);
    fact.records[input] = record;
    fact.lateBefore = lateBefore;
    return fact;
  }

  /** Writes all that stays the same from a row's addition to its removal, but for its identity. */
  void write(AvroOutput out, Layout layout) {
    out.writeLong(envelope.scan());
    out.writeLong(lateBefore ^ NEVER);
    out.writeLong(Arrays.stream(records).filter(Objects::nonNull).count());
    for (int input = 0; input < records.length; input++) {
      byte[] record = records[input];
      if (record != null) {
        out.writeLong(layout.label(input));
        out.writeBytes(record);
      }
    }
  }

  static Fact read(AvroInput in, Layout layout, Change change, long arrival, byte[] identity) {
    Envelope envelope = new Envelope(change, in.readLong(), arrival);
    Fact fact = new Fact(envelope, new byte[layout.inputs().size()][], identity);
    fact.lateBefore = in.readLong() ^ NEVER;
    for (long left = in.readLong(); left > 0; left--) {
      int input = layout.input((int) in.readLong());
      byte[] record = in.readBytes();
      if (input >= 0) {
        fact.records[input] = record;
      }
    }
    return fact;
  }
}

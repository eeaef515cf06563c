package dev.medallion.operators.internal.row;

import dev.medallion.operators.internal.state.Bytes;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.AvroOutput;

/**
 * A row on its way to {@code latest} or {@code history}.
 *
 * @param key a hash of the key columns' names, so that another definition's keys stay apart, then
 *     their values. No key starts another
 * @param rank its place among the versions of its key
 * @param content the fingerprint by which {@code history} tells a repeat; empty for a delete
 * @param record as the table would show it; {@code latest} does not keep that of a delete
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared as a whole, or changed.
public record RowVersion(byte[] key, byte[] rank, boolean deletes, byte[] content, byte[] record) {
  public static final int DEFINITION_BYTES = 4;

  /** The key of its records in the table's topic. */
  public byte[] recordKey() {
    return Bytes.from(key, DEFINITION_BYTES);
  }

  /** Sorts after the earlier versions of its key and before the later ones. */
  public byte[] place() {
    return Bytes.join(key, rank);
  }

  public RowVersion withRecord(byte[] other) {
    return new RowVersion(key, rank, deletes, content, other);
  }

  /** As it is logged and sent. */
  public void write(AvroOutput out) {
    out.writeBytes(key);
    writeBody(out);
  }

  public static RowVersion read(AvroInput in) {
    return readBody(in.readBytes(), in);
  }

  /** All but the key, as the value of an entry of the state. */
  public byte[] toStored(AvroOutput buffer) {
    buffer.reset();
    writeBody(buffer);
    return buffer.toByteArray();
  }

  public static RowVersion fromStored(byte[] key, byte[] stored) {
    return readBody(key, Bytes.read(stored));
  }

  public void writeBody(AvroOutput out) {
    out.writeBytes(rank);
    out.writeBoolean(deletes);
    out.writeBytes(content);
    out.writeBytes(record);
  }

  public static RowVersion readBody(byte[] key, AvroInput in) {
    return new RowVersion(key, in.readBytes(), in.readBoolean(), in.readBytes(), in.readBytes());
  }
}

package dev.medallion.bronze;

import dev.medallion.runtime.kafka.internal.OversizedRecord;
import dev.medallion.schemas.FormatVersion;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.AvroOutput;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A message between a bronze table's stages: rows that arrived one after another, each raw or
 * typed. Rows are numbered as they are dealt out, so a block can be split anywhere.
 *
 * @param first the number of its first row
 * @param schemaId of the table at all its rows; {@link #NO_SCHEMA} if none of them is to be typed
 * @param rowsStart where they start in the message
 */
record RowBlock(long first, int schemaId, byte[] message, int rowsStart) {
  static final int NO_SCHEMA = -1;
  static final byte[] NO_KEY = {};

  private static final FormatVersion FORMAT = new FormatVersion("block of bronze rows", 1);
  private static final int BYTES = 256 << 10;

  /** Sees a block's rows in their order. */
  @FunctionalInterface
  interface Visitor {
    /** {@code key} is null for a raw record. See {@link RowEmitter#acceptTyped}. */
    void visit(long number, byte[] record, byte @Nullable [] key);
  }

  static RowBlock of(byte[] message) {
    AvroInput in = new AvroInput();
    in.reset(message, 0);
    FORMAT.check((int) in.readLong());
    return new RowBlock(in.readLong(), (int) in.readLong(), message, in.position());
  }

  void forEach(Visitor visitor) {
    AvroInput in = new AvroInput();
    in.reset(message, rowsStart);
    for (long number = first; in.position() < message.length; number++) {
      byte[] record = in.readBytes();
      try {
        visitor.visit(number, record, in.readBoolean() ? in.readBytes() : null);
      } catch (OversizedRecord e) {
        throw e.madeOf(record);
      }
    }
  }

  /** Cuts a run of rows into blocks. It holds one block at most. */
  static final class Writer {
    private final Consumer<byte[]> blocks;
    private AvroOutput out = new AvroOutput();
    private int schemaId;

    Writer(Consumer<byte[]> blocks) {
      this.blocks = blocks;
    }

    /** Until the next {@link #flush}, each row's number must be one more than the last. */
    void add(long number, int schema, byte[] record, byte @Nullable [] key) {
      if (schema != schemaId || out.size() + record.length > BYTES) {
        flush();
      }
      if (out.size() == 0) {
        schemaId = schema;
        out.writeLong(FORMAT.current());
        out.writeLong(number);
        out.writeLong(schema);
      }
      out.writeBytes(record);
      out.writeBoolean(key != null);
      if (key != null) {
        out.writeBytes(key);
      }
      if (record.length > BYTES) {
        flush();
        out = new AvroOutput();
      }
    }

    void flush() {
      if (out.size() > 0) {
        byte[] block = out.toByteArray();
        out.reset();
        blocks.accept(block);
      }
    }
  }
}

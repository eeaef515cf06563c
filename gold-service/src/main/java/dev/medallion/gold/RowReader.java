package dev.medallion.gold;

import static java.util.Objects.requireNonNull;

import dev.medallion.pipeline.plan.GoldPlan;
import dev.medallion.schemas.wire.RowCodec;
import org.jspecify.annotations.Nullable;

/** Decodes records of known schemas into a plan's joined row, passing over what is not read. */
final class RowReader {
  private static final int BYTES_PER_COLUMN = 512;

  /** The values as text of two bytes a letter, and what is computed and encoded from them. */
  private static final int COPIES_OF_A_ROW = 6;

  private final GoldPlan plan;
  private final @Nullable RowCodec[] codecs;
  private final int[][] slots;
  private final @Nullable Object[] row;
  private long largestRow;

  RowReader(GoldPlan plan, @Nullable RowCodec[] codecs) {
    this.plan = plan;
    this.codecs = codecs;
    this.slots = new int[codecs.length][];
    for (int input = 0; input < codecs.length; input++) {
      RowCodec codec = codecs[input];
      slots[input] = codec == null ? new int[0] : plan.slots(input, codec.schema());
    }
    this.row = new Object[plan.width()];
  }

  GoldPlan plan() {
    return plan;
  }

  boolean reads(int input, int column) {
    return slots[input][column] >= 0;
  }

  /** With its plan, and all that is kept for that plan elsewhere. */
  long heapBytes() {
    long columns = row.length;
    for (int[] ofInput : slots) {
      columns += ofInput.length;
    }
    return BYTES_PER_COLUMN * columns + COPIES_OF_A_ROW * largestRow;
  }

  /** The joined row, which lasts until the next call. */
  @Nullable Object[] read(byte[] @Nullable [] records) {
    long size = 0;
    for (int input = 0; input < codecs.length; input++) {
      RowCodec codec = codecs[input];
      if (codec != null) {
        byte[] record = requireNonNull(records[input]);
        codec.decode(record, slots[input], row);
        size += record.length;
      }
    }
    largestRow = Math.max(largestRow, size);
    return row;
  }
}

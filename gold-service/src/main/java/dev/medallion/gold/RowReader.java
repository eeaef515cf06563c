package dev.medallion.gold;

import static java.util.Objects.requireNonNull;

import dev.medallion.pipeline.plan.GoldPlan;
import dev.medallion.schemas.wire.RowCodec;
import org.jspecify.annotations.Nullable;

/** Decodes records of known schemas into a plan's joined row, passing over what is not read. */
final class RowReader {
  private final GoldPlan plan;
  private final @Nullable RowCodec[] codecs;
  private final int[][] slots;
  private final @Nullable Object[] row;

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

  /** The joined row, which lasts until the next call. */
  @Nullable Object[] read(byte[] @Nullable [] records) {
    for (int input = 0; input < codecs.length; input++) {
      RowCodec codec = codecs[input];
      if (codec != null) {
        codec.decode(requireNonNull(records[input]), slots[input], row);
      }
    }
    return row;
  }
}

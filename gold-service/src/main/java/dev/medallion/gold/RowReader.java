package dev.medallion.gold;

import static java.util.Objects.requireNonNull;

import dev.medallion.pipeline.expression.ExpressionCompiler;
import dev.medallion.pipeline.plan.GoldPlan;
import dev.medallion.pipeline.plan.Shape;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.RowSchema;
import dev.medallion.schemas.wire.RowCodec;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Decodes records of known schemas into a plan's joined row, passing over what is not read. */
final class RowReader {
  private static final int BYTES_PER_COLUMN = 512;

  /** The values as text of two bytes a letter, and what is computed and encoded from them. */
  private static final int COPIES_OF_A_ROW = 6;

  private record Cast(int slot, UnaryOperator<Object> function) {}

  private final GoldPlan plan;
  private final List<Cast> casts = new ArrayList<>();
  private final @Nullable RowCodec[] codecs;
  private final int[][] slots;
  private final @Nullable Object[] row;
  private long largestRow;

  /** {@code shapes} has the types that the plan was compiled for. */
  RowReader(GoldPlan plan, @Nullable RowCodec[] codecs, List<Shape> shapes, ZoneId zone) {
    this.plan = plan;
    this.codecs = codecs;
    this.slots = new int[codecs.length][];
    for (int input = 0; input < codecs.length; input++) {
      RowCodec codec = codecs[input];
      slots[input] = codec == null ? new int[0] : plan.slots(input, codec.schema());
      if (codec != null) {
        planCasts(codec.schema(), slots[input], shapes.get(input).schema(), zone);
      }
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
    for (int i = 0; i < casts.size(); i++) {
      Cast cast = casts.get(i);
      Object value = row[cast.slot()];
      row[cast.slot()] = value == null ? null : cast.function().apply(value);
    }
    return row;
  }

  private void planCasts(RowSchema own, int[] ownSlots, RowSchema compiled, ZoneId zone) {
    for (int i = 0; i < ownSlots.length; i++) {
      if (ownSlots[i] >= 0) {
        ColumnType from = own.column(i).type();
        ColumnType to = compiled.column(compiled.indexOf(own.column(i).name())).type();
        if (!from.equals(to) && !from.equals(ColumnType.VOID)) {
          casts.add(new Cast(ownSlots[i], ExpressionCompiler.cast(from, to, zone)));
        }
      }
    }
  }
}

package dev.medallion.operators.internal.aggregate;

import dev.medallion.pipeline.expression.AggregateCall;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.AvroOutput;
import org.jspecify.annotations.Nullable;

/**
 * One aggregate of one group, whatever the type of its values. The same class gathers a partial
 * aggregate in memory and keeps the group's total, and what it writes can be merged into another.
 */
sealed interface Accumulator permits Count, Moments, Distinct, MinMax {
  /** What one takes that holds no value, with its place in a map. */
  int SMALL_BYTES = 256;

  /** The order is part of the format. */
  enum Kind {
    COUNT,
    SUM,
    SQUARES,
    DISTINCT,
    MIN,
    MAX;

    private static final Kind[] ALL = values();

    static Kind of(AggregateCall.Function function) {
      return switch (function) {
        case COUNT_ROWS, COUNT, COUNT_IF -> COUNT;
        case SUM, AVG -> SUM;
        case STDDEV, VARIANCE, STDDEV_POP, VAR_POP -> SQUARES;
        case COUNT_DISTINCT, APPROX_COUNT_DISTINCT -> DISTINCT;
        case MIN -> MIN;
        case MAX -> MAX;
      };
    }

    static Kind read(AvroInput in) {
      return ALL[(int) in.readLong()];
    }

    void write(AvroOutput out) {
      out.writeLong(ordinal());
    }

    /** Whether single values are stored, and compared with those that come later. */
    boolean keepsValues() {
      return this == DISTINCT || this == MIN || this == MAX;
    }
  }

  Kind kind();

  /**
   * Adds a value, or takes it back when the sign is -1. Returns about how many bytes it grew by.
   */
  int add(ColumnType type, Object value, int sign);

  void write(AvroOutput out);

  /** Takes in what another wrote. Single values go to the group's entries for this aggregate. */
  void merge(AvroInput in, ValueEntries entries);

  @Nullable Object result(AggregateCall call);

  /** What it takes as a group's total, whose single values are in the store. */
  default long heapBytes() {
    return SMALL_BYTES;
  }
}

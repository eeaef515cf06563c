package dev.medallion.operators.internal.aggregate;

import dev.medallion.operators.internal.state.PrefixedStore;
import dev.medallion.operators.internal.tuple.TupleContext;
import dev.medallion.pipeline.Limits;
import dev.medallion.pipeline.expression.AggregateCall;
import dev.medallion.pipeline.expression.EvaluationException;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.AvroOutput;
import dev.medallion.schemas.wire.Keys;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Some aggregates of a view's rows, for groups and for windows alike. For one thread. */
public final class Aggregator {
  private final List<AggregateCall> calls;
  private final ColumnType[] types;
  private final Accumulators accumulators;
  private final AvroOutput buffer = new AvroOutput();

  /** {@code valuesMayGo} says whether a row that was counted may be taken back. */
  public Aggregator(List<AggregateCall> calls, TupleContext context, boolean valuesMayGo) {
    this.calls = calls;
    types = calls.stream().map(AggregateInputs::typeOf).toArray(ColumnType[]::new);
    accumulators =
        new Accumulators(
            context.zone(), context.compiler().limits(), new Keys(context.zone()), valuesMayGo);
  }

  /** Whether an aggregate needs an entry for each value, beyond what {@link Totals#write} gives. */
  public static boolean keepsValues(AggregateCall call, boolean valuesMayGo) {
    return Accumulator.Kind.of(call).hasEntries(valuesMayGo);
  }

  /** Fails for a {@code collect_list} or {@code collect_set} whose values no row could hold. */
  public static void checkCollected(long bytes, Limits limits) {
    if (bytes > limits.rowBytes()) {
      throw new EvaluationException(
          "the collected values take more than the %d bytes of limits.row_size. Collect fewer, or raise that limit."
              .formatted(limits.rowBytes()));
    }
  }

  /** What a row gives to each aggregate. Everything that can fail on a row happens here. */
  public @Nullable Object[] argumentsOf(@Nullable Object[] row) {
    @Nullable Object[] values = new Object[types.length];
    for (int i = 0; i < values.length; i++) {
      values[i] = AggregateInputs.valueOf(calls.get(i), row);
    }
    return values;
  }

  /** The totals of no rows, whose single values will be entries of this store. */
  public Totals begin(PrefixedStore values) {
    return new Totals(values);
  }

  /** The aggregates of one group or frame. */
  public final class Totals {
    private final PrefixedStore values;
    private final Accumulator[] totals = new Accumulator[types.length];

    private Totals(PrefixedStore values) {
      this.values = values;
      Arrays.setAll(totals, i -> accumulators.create(Accumulator.Kind.of(calls.get(i))));
    }

    /** Returns about how many bytes it grew by, which {@link #store} gives back. */
    public int add(@Nullable Object[] arguments, long weight) {
      int grown = 0;
      for (int i = 0; i < totals.length; i++) {
        Object value = arguments[i];
        if (value != null) {
          grown += totals[i].add(types[i], value, weight);
        }
      }
      return grown;
    }

    /** Moves the single values that were added from memory to their entries. */
    public void store() {
      for (int i = 0; i < totals.length; i++) {
        totals[i].store(entries(i));
      }
    }

    /** Of the values that are stored. Throws an {@link EvaluationException} if it is too large. */
    public @Nullable Object result(int index) {
      return totals[index].result(calls.get(index), entries(index));
    }

    public void write(AvroOutput out) {
      for (Accumulator total : totals) {
        total.write(out);
      }
    }

    /** Takes in totals that were written with the same store. Call it before {@link #store}. */
    public void read(AvroInput in) {
      for (int i = 0; i < totals.length; i++) {
        totals[i].merge(in, entries(i));
      }
    }

    public long heapBytes() {
      long bytes = 0;
      for (Accumulator total : totals) {
        bytes += total.heapBytes();
      }
      return bytes;
    }

    private ValueEntries entries(int index) {
      return new ValueEntries(values, new byte[] {(byte) (index >> 8), (byte) index}, buffer);
    }
  }
}

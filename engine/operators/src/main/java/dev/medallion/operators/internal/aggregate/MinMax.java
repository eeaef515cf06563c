package dev.medallion.operators.internal.aggregate;

import dev.medallion.pipeline.expression.AggregateCall;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.AvroOutput;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * {@code min} and {@code max}. Where rows can go, every value is an entry of the store, in order,
 * so that the next is at hand when the best one goes. Where rows only come, the best is all it
 * keeps.
 */
final class MinMax implements Accumulator {
  private final Kind kind;
  private final ZoneId zone;
  private final boolean valuesMayGo;
  private final ValueCounts pending = new ValueCounts();

  /** The best of the values that will never go. */
  private @Nullable TypedValue lasting;

  /** The best of the entries. */
  private @Nullable TypedValue counted;

  MinMax(Kind kind, ZoneId zone, boolean valuesMayGo) {
    this.kind = kind;
    this.zone = zone;
    this.valuesMayGo = valuesMayGo;
  }

  @Override
  public Kind kind() {
    return kind;
  }

  @Override
  public int add(ColumnType type, Object value, int sign) {
    if (valuesMayGo || sign < 0) {
      TypedValue typed = new TypedValue(type, value);
      return pending.add(typed.sortKey(zone), typed, sign);
    }
    if (!beats(type, value, lasting)) {
      return 0;
    }
    int before = TypedValue.heapBytes(lasting);
    lasting = new TypedValue(type, value);
    return TypedValue.heapBytes(lasting) - before;
  }

  @Override
  public void write(AvroOutput out) {
    TypedValue.write(out, lasting);
    TypedValue.write(out, counted);
    pending.write(out);
  }

  @Override
  public void merge(AvroInput in, ValueEntries entries) {
    lasting = better(lasting, TypedValue.read(in));
    counted = better(counted, TypedValue.read(in));
    TypedValue before = counted;
    byte[] beforeKey = before == null ? null : before.sortKey(zone);
    AvroOutput buffer = new AvroOutput();
    boolean[] lost = {false};
    ValueCounts.read(
        in,
        (key, by, value) -> {
          int change = entries.change(key, by, value, buffer);
          if (change > 0) {
            counted = better(counted, value);
          }
          lost[0] |= change < 0 && Arrays.equals(key, beforeKey);
        });
    if (lost[0] && beforeKey != null && Objects.equals(counted, before)) {
      counted = kind == Kind.MIN ? entries.above(beforeKey) : entries.below(beforeKey);
    }
  }

  @Override
  public @Nullable Object result(AggregateCall call) {
    TypedValue best = better(lasting, counted);
    return best == null ? null : best.as(call.resultType(), zone);
  }

  @Override
  public long heapBytes() {
    return (long) SMALL_BYTES + TypedValue.heapBytes(lasting) + TypedValue.heapBytes(counted);
  }

  private @Nullable TypedValue better(@Nullable TypedValue kept, @Nullable TypedValue other) {
    return other != null && beats(other.type(), other.object(), kept) ? other : kept;
  }

  private boolean beats(ColumnType type, Object value, @Nullable TypedValue best) {
    if (best == null) {
      return true;
    }
    int order = best.compareTo(type, value, zone);
    return kind == Kind.MIN ? order > 0 : order < 0;
  }
}

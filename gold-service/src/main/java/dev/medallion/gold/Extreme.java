package dev.medallion.gold;

import dev.medallion.pipeline.expression.AggregateCall;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.AvroOutput;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * {@code min} and {@code max}. Where rows can go, every value is an entry of the store, in order,
 * so that the next is at hand when the best one goes. Where rows only come, the best is all it
 * keeps.
 */
final class Extreme implements Accumulator {
  private final Kind kind;
  private final Layout layout;
  private final ValueCounts pending = new ValueCounts();

  /** The best of the values that will never go. */
  private @Nullable Value lasting;

  /** The best of the entries. */
  private @Nullable Value counted;

  Extreme(Kind kind, Layout layout) {
    this.kind = kind;
    this.layout = layout;
  }

  @Override
  public Kind kind() {
    return kind;
  }

  @Override
  public int add(ColumnType type, Object value, int sign) {
    if (layout.isChanging() || sign < 0) {
      Value typed = new Value(type, value);
      return pending.add(typed.sortKey(layout.zone()), typed, sign);
    }
    if (!beats(type, value, lasting)) {
      return 0;
    }
    int before = Value.heapBytes(lasting);
    lasting = new Value(type, value);
    return Value.heapBytes(lasting) - before;
  }

  @Override
  public void write(AvroOutput out) {
    Value.write(out, lasting);
    Value.write(out, counted);
    pending.write(out);
  }

  @Override
  public void merge(AvroInput in, Entries entries) {
    lasting = better(lasting, Value.read(in));
    counted = better(counted, Value.read(in));
    Value before = counted;
    byte[] beforeKey = before == null ? null : before.sortKey(layout.zone());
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
    Value best = better(lasting, counted);
    return best == null ? null : best.as(call.resultType(), layout.zone());
  }

  @Override
  public long heapBytes() {
    return (long) SMALL_BYTES + Value.heapBytes(lasting) + Value.heapBytes(counted);
  }

  private @Nullable Value better(@Nullable Value kept, @Nullable Value other) {
    return other != null && beats(other.type(), other.object(), kept) ? other : kept;
  }

  private boolean beats(ColumnType type, Object value, @Nullable Value best) {
    if (best == null) {
      return true;
    }
    int order = best.compareTo(type, value, layout.zone());
    return kind == Kind.MIN ? order > 0 : order < 0;
  }
}

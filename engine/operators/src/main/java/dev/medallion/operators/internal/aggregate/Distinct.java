package dev.medallion.operators.internal.aggregate;

import dev.medallion.pipeline.expression.AggregateCall;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.AvroOutput;
import dev.medallion.schemas.wire.Keys;

/** {@code count(distinct …)}, and {@code approx_count_distinct}, which is just as exact. */
final class Distinct implements Accumulator {
  private final Keys keys;
  private final ValueCounts pending = new ValueCounts();
  private long count;

  Distinct(Keys keys) {
    this.keys = keys;
  }

  @Override
  public Kind kind() {
    return Kind.DISTINCT;
  }

  @Override
  public int add(ColumnType type, Object value, int sign) {
    keys.reset();
    keys.add(type, value);
    return pending.add(keys.toByteArray(), null, sign);
  }

  @Override
  public void write(AvroOutput out) {
    out.writeLong(count);
    pending.write(out);
  }

  @Override
  public void merge(AvroInput in, ValueEntries entries) {
    count += in.readLong();
    AvroOutput buffer = new AvroOutput();
    ValueCounts.read(in, (key, by, value) -> count += entries.change(key, by, null, buffer));
  }

  @Override
  public Object result(AggregateCall call) {
    return count;
  }
}

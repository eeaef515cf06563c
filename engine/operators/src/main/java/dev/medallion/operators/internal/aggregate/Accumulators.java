package dev.medallion.operators.internal.aggregate;

import dev.medallion.pipeline.plan.internal.Aggregate;
import dev.medallion.schemas.wire.Keys;
import java.time.ZoneId;

/**
 * Makes the accumulators of one aggregation, for one thread.
 *
 * @param valuesMayGo whether a row that was counted may be taken back
 */
record Accumulators(ZoneId zone, Keys keys, boolean valuesMayGo) {
  Accumulators(Aggregate node, ZoneId zone) {
    this(zone, new Keys(zone), !node.input().traits().appendOnly());
  }

  Accumulator create(Accumulator.Kind kind) {
    return switch (kind) {
      case COUNT -> new Count();
      case SUM, SQUARES -> new Moments(kind);
      case DISTINCT -> new Distinct(keys);
      case MIN, MAX -> new MinMax(kind, zone, valuesMayGo);
    };
  }
}

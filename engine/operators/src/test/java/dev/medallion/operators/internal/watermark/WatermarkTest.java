package dev.medallion.operators.internal.watermark;

import dev.medallion.operators.internal.OperatorTest;
import dev.medallion.operators.internal.RandomChanges;
import java.util.Map;
import org.junit.jupiter.api.Test;

class WatermarkTest extends OperatorTest {
  @Test
  void rowIsLateWhenAnEarlierScanOfItsPartitionWasFurtherAheadThanTheDelay() {
    gold("from: INPUT, watermark: {column: t, delay: 2 days}")
        .check(
            folder,
            "seq",
            inputs ->
                inputs
                    .batch()
                    .keep(
                        "quarantined",
                        row -> inputs.ever().stream().noneMatch(other -> makesLate(other, row))));
  }

  private static boolean makesLate(Map<String, Object> earlier, Map<String, Object> row) {
    return earlier.get("partition").equals(row.get("partition"))
        && below(earlier, "day", (Long) row.get("day"))
        && earlier.get("t") instanceof Long time
        && below(row, "t", time - 2 * RandomChanges.DAY);
  }
}

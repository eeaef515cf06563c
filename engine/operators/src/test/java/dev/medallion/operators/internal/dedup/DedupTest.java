package dev.medallion.operators.internal.dedup;

import dev.medallion.operators.internal.OperatorTest;
import org.junit.jupiter.api.Test;

class DedupTest extends OperatorTest {
  @Test
  void firstOfEqualRowsStays() {
    silver("from: INPUT, dedup: [g, n]")
        .check(folder, "seq, g, n", inputs -> inputs.batch().dedup("g, n", Long.MAX_VALUE));
  }

  @Test
  void rowRepeatsOnlyOneThatStayedWithinTheSpan() {
    silver("from: INPUT, dedup: {by: [n], within: 3 days}")
        .check(folder, "seq, n", inputs -> inputs.batch().dedup("n", 3));
  }
}

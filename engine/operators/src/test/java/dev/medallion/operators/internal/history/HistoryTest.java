package dev.medallion.operators.internal.history;

import dev.medallion.operators.internal.OperatorTest;
import org.junit.jupiter.api.Test;

class HistoryTest extends OperatorTest {
  @Test
  void eachVersionThatDiffersHoldsUntilTheNext() {
    silver(
            "from: INPUT, columns: {seq: 0, day: 0, id: 0}, history: {key: n, order_by: t, delete_when: op = 'D'}")
        .check(
            folder,
            "n, g, _valid_from, _valid_to",
            inputs -> inputs.batch().history("n", "t", "g, op"));
  }
}

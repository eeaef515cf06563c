package dev.medallion.operators.internal.latest;

import dev.medallion.operators.internal.OperatorTest;
import org.junit.jupiter.api.Test;

class LatestTest extends OperatorTest {
  @Test
  void lastVersionOfEachKeyStaysUnlessItIsADelete() {
    silver("from: INPUT, latest: {key: id, order_by: n, delete_when: op = 'D'}")
        .check(folder, "seq, id, n", inputs -> inputs.batch().latest("id", "n"));
  }

  @Test
  void withNoOrderTheLastToArriveStays() {
    silver("from: INPUT, latest: {key: n, delete_when: op = 'D'}")
        .check(folder, "seq, n", inputs -> inputs.batch().latest("n", "seq"));
  }
}

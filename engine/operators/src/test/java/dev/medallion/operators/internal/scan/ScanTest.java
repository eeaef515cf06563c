package dev.medallion.operators.internal.scan;

import dev.medallion.operators.internal.OperatorTest;
import dev.medallion.operators.internal.RandomChanges;
import java.util.List;
import org.junit.jupiter.api.Test;

class ScanTest extends OperatorTest {
  @Test
  void tableWithNoOtherOperatorHoldsItsInputsRows() {
    for (RandomChanges table : List.of(silver("from: INPUT"), gold("from: INPUT"))) {
      table.check(folder, "seq, id, g, n, op", RandomChanges.Inputs::batch);
    }
  }
}

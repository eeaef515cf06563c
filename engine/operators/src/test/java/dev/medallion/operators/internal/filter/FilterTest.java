package dev.medallion.operators.internal.filter;

import dev.medallion.operators.internal.OperatorTest;
import dev.medallion.operators.internal.RandomChanges;
import java.util.List;
import org.junit.jupiter.api.Test;

class FilterTest extends OperatorTest {
  @Test
  void rowStaysOnlyWhereTheConditionIsTrue() {
    String keys = "from: INPUT, where: n < 3";
    for (RandomChanges table : List.of(silver(keys), gold(keys))) {
      table.check(
          folder, "seq, n", inputs -> inputs.batch().keep("filtered", row -> below(row, "n", 3)));
    }
  }
}

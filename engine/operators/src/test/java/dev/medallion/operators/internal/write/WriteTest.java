package dev.medallion.operators.internal.write;

import dev.medallion.operators.internal.OperatorTest;
import org.junit.jupiter.api.Test;

class WriteTest extends OperatorTest {
  @Test
  void rowsThatAreEqualWithoutTheDroppedColumnsEachKeepTheirCopy() {
    silver("from: INPUT, drop_columns: [seq, day, t, id, _ingested_at], changes: true")
        .check(folder, "seq, g, n", inputs -> inputs.batch().with("seq", row -> null));
  }
}

package dev.medallion.operators.internal.join;

import dev.medallion.operators.internal.OperatorTest;
import org.junit.jupiter.api.Test;

class JoinTest extends OperatorTest {
  @Test
  void eachRowHasTheRowThatItsKeyNowMatches() {
    gold("from: INPUT, join: {table: silver.lookup, match: {n: code}}")
        .check(
            folder,
            "seq, n, name",
            inputs -> inputs.batch().with("name", row -> inputs.names().get(row.get("n"))));
  }

  @Test
  void oneTableCanBeJoinedTwice() {
    gold("from: INPUT, join: [{table: silver.lookup, match: {n: code}}, {table: silver.lookup, match: {g: code}}]")
        .check(
            folder,
            "seq, name, lookup_name",
            inputs ->
                inputs
                    .batch()
                    .with("name", row -> inputs.names().get(row.get("n")))
                    .with("lookup_name", row -> inputs.names().get(row.get("g"))));
  }
}

package dev.medallion.operators.internal.expect;

import dev.medallion.operators.internal.OperatorTest;
import org.junit.jupiter.api.Test;

class ExpectTest extends OperatorTest {
  @Test
  void everyRuleIsCountedAndTheStrongestThatFailsDecides() {
    silver(
            "from: INPUT, expect: {a: {check: id < 2, else: warn}, b: {check: g < 3, else: drop}, c: n < 4}")
        .check(
            folder,
            "seq",
            inputs ->
                inputs
                    .batch()
                    .count("a", row -> below(row, "id", 2))
                    .count("b", row -> below(row, "g", 3))
                    .expect("c", row -> below(row, "n", 4))
                    .keep("dropped", row -> below(row, "g", 3)));
  }
}

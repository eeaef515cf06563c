package dev.medallion.operators.internal.project;

import dev.medallion.operators.internal.OperatorTest;
import dev.medallion.testing.BatchModel;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class UnionTest extends OperatorTest {
  @Test
  void columnsAreMatchedByNameAndMeetInTheWiderType() {
    silver("from: [{table: INPUT, rename: {g: other}}, {table: INPUT, columns: {id: 0.5D}}]")
        .check(
            folder,
            "seq, id, g, other",
            inputs -> {
              BatchModel first =
                  inputs
                      .batch()
                      .with("other", row -> row.get("g"))
                      .with("g", row -> null)
                      .with(
                          "id", row -> row.get("id") instanceof Long id ? id.doubleValue() : null);
              BatchModel second = inputs.batch().with("id", row -> 0.5);
              return new BatchModel(
                  Stream.concat(first.rows().stream(), second.rows().stream()).toList());
            });
  }
}

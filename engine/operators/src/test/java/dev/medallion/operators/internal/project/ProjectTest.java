package dev.medallion.operators.internal.project;

import dev.medallion.operators.internal.OperatorTest;
import dev.medallion.operators.internal.RandomChanges;
import java.util.List;
import org.junit.jupiter.api.Test;

class ProjectTest extends OperatorTest {
  @Test
  void eachColumnSeesThoseBeforeIt() {
    String keys = "from: INPUT, columns: {n: n * 2, m: n + 1}";
    for (RandomChanges table : List.of(silver(keys), gold(keys))) {
      table.check(
          folder,
          "seq, n, m",
          inputs ->
              inputs
                  .batch()
                  .with("n", row -> row.get("n") instanceof Long n ? n * 2 : null)
                  .with("m", row -> row.get("n") instanceof Long n ? n + 1 : null));
    }
  }

  /** "(" is no regular expression. With a dedup after it, the row never reaches that. */
  @Test
  void rowOnWhichAColumnFailsIsInQuarantineUntilItGoes() {
    String columns = "columns: {m: \"op rlike if(op = 'D', '(', op)\"}";
    for (RandomChanges table :
        List.of(
            silver("from: INPUT, " + columns),
            gold("from: INPUT, " + columns),
            silver("from: {table: INPUT, " + columns + "}, dedup: seq"))) {
      table.check(
          folder,
          "seq",
          inputs -> inputs.batch().keep("quarantined", row -> row.get("op").equals("U")));
    }
  }
}

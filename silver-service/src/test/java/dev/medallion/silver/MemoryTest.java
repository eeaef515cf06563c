package dev.medallion.silver;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.pipeline.SilverTable;
import dev.medallion.pipeline.file.PipelineFile;
import dev.medallion.runtime.internal.MemoryBudget;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.RowSchema;
import dev.medallion.testing.OpenTransaction;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** However many wide rows one transaction brings, a table holds few of them. */
class MemoryTest {
  private static final String TEXT = "wide ".repeat(20_000);
  private static final RowSchema WIDE =
      RowSchema.of(new Column("id", ColumnType.LONG), new Column("text", ColumnType.STRING));

  @TempDir Path folder;

  @Test
  void latestHoldsLessWhenOthersHaveSpentTheBudgetAndGivesAllBack() {
    long usedBefore = MemoryBudget.PROCESS.used();
    List<MemoryBudget.Allowance> others =
        Stream.generate(() -> MemoryBudget.PROCESS.allow(Long.MAX_VALUE)).limit(100).toList();
    others.forEach(other -> other.set(MemoryBudget.PROCESS.total() / 100));
    try (OpenTransaction table = open("latest: {key: id}")) {
      for (long id = 0; id < 150; id++) {
        table.feed("t.bronze.a", WIDE, id, TEXT);
      }

      assertThat(table.mebibytesHeld()).isLessThan(8);
      assertThat(table.commit()).isEqualTo(150);
      table.feed("t.bronze.a", WIDE, 0L, TEXT);
    } finally {
      others.forEach(MemoryBudget.Allowance::clear);
    }
    assertThat(MemoryBudget.PROCESS.used()).isEqualTo(usedBefore);
  }

  @Test
  void programsOfManySchemasDoNotEachKeepTheirLastRow() {
    List<RowSchema> schemas = new ArrayList<>();
    for (int i = 0; i < 50; i++) {
      schemas.add(new RowSchema(WIDE.columns(), Map.of("variant", Integer.toString(i))));
    }
    try (OpenTransaction table = open("where: id > 0")) {
      String text = TEXT.repeat(10);
      schemas.forEach(schema -> table.feed("t.bronze.a", schema, 1L, text));

      assertThat(table.mebibytesHeld()).isLessThan(40);
      assertThat(table.commit()).isEqualTo(50);
    }
  }

  private OpenTransaction open(String keys) {
    String yaml = "{name: t, bronze: {a: {path: a}}, silver: {s: {from: bronze.a, " + keys + "}}}";
    return new OpenTransaction(
        PipelineFile.parse(yaml, folder.resolve("p.yaml")),
        "silver.s",
        folder,
        (silver, pipeline, topics) -> SilverService.plan((SilverTable) silver, pipeline, topics));
  }
}

package dev.medallion.gold;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.pipeline.GoldTable;
import dev.medallion.pipeline.file.PipelineFile;
import dev.medallion.runtime.internal.MemoryBudget;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.RowSchema;
import dev.medallion.testing.OpenTransaction;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** However many wide rows or windows one transaction brings, a table holds few of them. */
class MemoryTest {
  private static final int ROWS = 1_000;
  private static final String TEXT = "wide ".repeat(20_000);
  private static final RowSchema WIDE = Rig.schema("id long, name string, text string");
  private static final String JOIN = "from: bronze.a, join: {table: silver.wide, match: id}, ";

  @TempDir Path folder;
  private OpenTransaction table;
  private long usedBefore;

  @AfterEach
  void closingGivesAllMemoryBack() {
    table.close();
    assertThat(MemoryBudget.PROCESS.used()).isEqualTo(usedBefore);
  }

  @Test
  void groupsWithWideTotalsAreWrittenOutBeforeTheCommit() {
    define("from: bronze.a, group_by: id, measures: {last: max(text)}");
    for (long id = 0; id < ROWS; id++) {
      table.feed("t.bronze.a", WIDE, id, "x", TEXT);
    }

    assertThat(table.mebibytesHeld()).isLessThan(50);
    assertThat(table.commit()).isEqualTo(ROWS);
  }

  @Test
  void maximumThatGrowsWideIsCountedAtItsNewSize() {
    define("from: bronze.a, group_by: id, measures: {last: max(text)}");
    for (String text : List.of("a", TEXT)) {
      for (long id = 0; id < ROWS; id++) {
        table.feed("t.bronze.a", WIDE, id, "x", text);
      }
    }

    assertThat(table.mebibytesHeld()).isLessThan(50);
    assertThat(table.commit()).isEqualTo(ROWS);
  }

  @Test
  void joinKeepsNoColumnThatIsNeverRead() {
    define(JOIN + "group_by: name, measures: {n: count(*)}");
    joinToWideRows();

    assertThat(table.mebibytesHeld()).isLessThan(10);
    assertThat(table.commit()).isEqualTo(ROWS);
  }

  @Test
  void joinThatReadsAWideColumnKeepsFewRows() {
    define(JOIN + "where: length(text) > 0, group_by: name, measures: {n: count(*)}");
    joinToWideRows();

    assertThat(table.mebibytesHeld()).isLessThan(50);
    assertThat(table.commit()).isEqualTo(ROWS);
  }

  @Test
  void plansOfManySchemasDoNotEachKeepTheirLastRow() {
    define("from: bronze.a, measures: {letters: sum(length(text))}");
    String text = TEXT.repeat(10);
    for (long id = 0; id < 100; id++) {
      table.feed("t.bronze.a", WIDE.with(new Column("c" + id, ColumnType.LONG)), id, "x", text, id);
    }

    assertThat(table.mebibytesHeld()).isLessThan(50);
    assertThat(table.commit()).isOne();
  }

  @Test
  void rowInVeryManyWindowsIsNotHeldOnceForEach() {
    define(
        "from: bronze.a, window: {column: t, size: 9000 s, slide: 1 s}, measures: {last: max(text)}");
    table.feed("t.bronze.a", Rig.schema("t timestamp, text string"), 0L, TEXT.substring(90_000));

    assertThat(table.mebibytesHeld()).isLessThan(50);
    assertThat(table.commit()).isEqualTo(9000);
  }

  private void joinToWideRows() {
    for (long id = 0; id < ROWS; id++) {
      table.feed("t.silver.wide", WIDE, id, "name " + id, TEXT);
    }
    for (long id = 0; id < ROWS; id++) {
      table.feed("t.bronze.a", Rig.schema("id long"), id);
    }
  }

  private void define(String keys) {
    String yaml =
        """
        name: t
        bronze: {a: {path: a}}
        silver: {wide: {from: bronze.a, latest: {key: id}}}
        gold: {g: {%s}}
        """
            .formatted(keys);
    usedBefore = MemoryBudget.PROCESS.used();
    table =
        new OpenTransaction(
            PipelineFile.parse(yaml, folder.resolve("p.yaml")),
            "gold.g",
            folder,
            (gold, pipeline, topics) -> GoldService.plan((GoldTable) gold, pipeline, topics));
  }
}

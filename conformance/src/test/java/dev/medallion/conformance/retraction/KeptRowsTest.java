package dev.medallion.conformance.retraction;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.file.PipelineFile;
import dev.medallion.testing.PipelineDriver;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Which edits {@code --keep-old-rows} takes: the table in docs/pipeline-file.md, line by line. */
class KeptRowsTest {
  private static final String FILE =
      """
      name: kept
      bronze:
        a: {path: a, schema: {n: int, price: "decimal(38,2)"}}
        b: {path: b, new_columns: add}
      silver:
        plain: {from: bronze.a}
        unique: {from: silver.plain, dedup: all, expect: {small: n < 100}}
        recent: {from: [bronze.a], dedup: {by: id, within: 7 days}}
        newest: {from: bronze.a, latest: {key: [id, n], order_by: day}, columns: {tag: n + 1}}
        firsts: {from: silver.newest, dedup: [day], where: n < 50}
        alone: {from: bronze.a, history: {key: id}}
      gold:
        days: {from: bronze.b, where: id > 0, group_by: [day], measures: {rows: count(*), top: max(n)}}
        live: {from: silver.newest, where: id > 1, group_by: [{d: day}], measures: {all: count(1)}}
        joined:
          from: silver.unique
          join: {table: silver.newest, match: {id: id, n: n}}
          where: id > 2
          group_by: tag
          measures: {facts: count(*)}
        lines: {from: silver.firsts, where: id > 3}
        timely:
          from: silver.recent
          watermark: {column: day, delay: 1 day}
          group_by: [day, id]
          measures: {sum: sum(n)}
        best: {sql: select * from gold.days}
      """;

  @TempDir Path folder;
  private PipelineDriver driver;

  @BeforeEach
  void loadARow() {
    driver = RawRows.driver(parse(FILE), folder, 1);
    for (String source : List.of("a", "b")) {
      RawRows.load(
          driver, source, 1, "id long, n long, day date, note long", List.of("5,6,1970-01-01,7"));
    }
  }

  @AfterEach
  void stop() {
    driver.close();
  }

  /** The last column says whether it is also taken from a catalog that has no outlines. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '→',
      quoteCharacter = '§',
      textBlock =
          """
          n: int → n: double → true
          n: int → n: int, day: timestamp → true
          new_columns: add → new_columns: ignore → true
          new_columns: add → schema: {note: string} → true
          n < 100 → n < 40 → true
          dedup: all, → §§ → true
          within: 7 days → within: 2 days → false
          [bronze.a] → [bronze.a, bronze.b] → false
          plain: {from: bronze.a} → plain: {from: bronze.b} → true
          n + 1 → n + 1.5 → true
          order_by: day → order_by: DAY, delete_when: n = 0 → true
          history: {key: id} → history: {key: id}, changes: true → true
          n < 50 → n < 60 → false
          id > 0 → id > 9 → true
          group_by: [day], → group_by: [{day: "date_add(day, 1)"}], → true
          top: max(n) → low: min(n), span: max(id) - min(id) → true
          top: max(n) → top: max(n) * 2, share: top / rows → true
          where: id > 0 → join: {table: silver.newest, match: [id, n]} → true
          count(1) → count(*), total: sum(n) → false
          id > 3 → id > 4, columns: {twice: n * 2} → true
          delay: 1 day → delay: 2 days → false
          select * → select day → true
          """)
  void editThatLeavesEveryTableRightIsTaken(String old, String edit, boolean withNoOutlines) {
    Pipeline edited = parse(edited(FILE, old, edit));
    if (withNoOutlines) {
      driver.upgrade(edited);
    } else {
      assertThatThrownBy(() -> driver.upgrade(edited))
          .hasMessageContaining("run once with the file as it was");
      driver.restart(edited);
    }

    RawRows.load(driver, "a", 2, "id long", List.of("8"));
    assertThat(driver.rows("bronze.a")).hasSize(2);
    edited
        .tables()
        .forEach(table -> assertThat(driver.stopReason(table.name().toString())).isEmpty());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '→',
      quoteCharacter = '§',
      textBlock =
          """
          n: int → n: int, note: int → bronze.a → "note" as long
          n: int → n: int, day: string → bronze.a → "day" as date
          decimal(38,2) → decimal(38,0) → bronze.a → "price" as decimal(38,2)
          new_columns: add → schema: {day: string} → bronze.b → "day" as date
          name: kept → name: kept¶timezone: Asia/Tokyo → silver.unique → timezone
          plain: {from: bronze.a} → plain: {from: bronze.a, latest: {key: id}} → silver.plain → would not replace
          plain: {from: bronze.a} → plain: {from: bronze.a, dedup: all} → silver.plain → dedup has changed
          plain: {from: bronze.a} → plain: {from: [bronze.a, silver.alone]} → silver.unique → start to take rows back
          plain: {from: bronze.a} → plain: {from: silver.recent} → silver.plain → bring it again
          plain: {from: bronze.a} → plain: {from: bronze.a, columns: {tag: 1}} → gold.joined → "tag" meant
          plain: {from: bronze.a} → plain: {from: bronze.a, columns: {n: string(n)}} → silver.plain → "n" as int
          dedup: all → dedup: id → silver.unique → dedup has changed
          dedup: all → dedup: {within: 1 day} → silver.unique → dedup has changed
          within: 7 days → within: 8 days → silver.recent → dedup has changed
          key: [id, n] → key: [n, id] → silver.newest → its key
          order_by: day → order_by: note → silver.newest → order_by
          , history: {key: id} → §§ → silver.alone → history is gone
          history: → latest: → silver.alone → latest or history
          dedup: [day], → §§ → silver.firsts → dedup is gone
          firsts: {from: silver.newest → firsts: {from: bronze.b → silver.firsts → no longer follow
          group_by: [day], → group_by: [day, n], → gold.days → other columns
          group_by: [day], → group_by: [{day: string(day)}], → gold.days → "day" as date
          max(n) → max(id) → gold.days → "top" has other aggregates
          max(n) → max(n), mean: sum(n) / rows → gold.days → "mean" would mix
          id > 1 → id > 7 → gold.live → where has changed
          {d: day} → {d: "date_add(day, 1)"} → gold.live → group_by or window
          id > 2 → id > 7 → gold.joined → where has changed
          n: n} → note: n} → gold.joined → join has changed
          facts: count(*) → facts: count(*), notes: sum(note) → gold.joined → "notes" is new
          id > 3 → id > 3, measures: {n: count(*)} → gold.lines → another kind
          watermark: {column: day, delay: 1 day} → §§ → gold.timely → watermark
          column: day → column: _ingested_at → gold.timely → watermark
          sql: select * from gold.days → from: gold.days → gold.best → another kind
          """)
  void editThatWouldMakeATableWrongIsRefused(String old, String edit, String table, String cause) {
    Pipeline edited = parse(edited(FILE, old, edit));

    assertThatThrownBy(() -> driver.upgrade(edited))
        .isInstanceOf(PipelineException.class)
        .hasMessageContainingAll(
            table + " cannot keep its old rows", "medallion replay pipeline.yaml --table ");
    assertThatThrownBy(() -> driver.restart(edited))
        .hasMessageContainingAll(
            "pipeline.yaml:", table + " cannot keep its old rows", cause, "--table " + table);
  }

  @Test
  void measureThatWasRemovedCannotComeBackUnderAnyName() {
    driver.restart(parse(edited(FILE, ", top: max(n)", "")));

    assertThatThrownBy(() -> driver.restart(parse(edited(FILE, "top:", "high:"))))
        .hasMessageContaining("\"high\" would mix totals that cover different rows");
  }

  @Test
  void measureCannotLaterJoinTotalsThatBeganApart() {
    String added = edited(FILE, "max(n)", "max(n), total: sum(n)");
    driver.restart(parse(added));

    assertThatThrownBy(
            () ->
                driver.restart(
                    parse(edited(added, "total: sum(n)", "total: sum(n), mean: total / rows"))))
        .hasMessageContaining("\"mean\" would mix");
  }

  @Test
  void tableThatWasOutOfTheFileIsJudgedByWhatChangedAboveItMeanwhile() {
    String below = "\n  below: {from: silver.above, dedup: id}\ngold:";
    String narrow = edited(FILE, "\ngold:", "\n  above: {from: bronze.b}\ngold:");
    String wide =
        edited(narrow, "above: {from: bronze.b}", "above: {from: [bronze.b, silver.alone]}");
    driver.restart(parse(edited(narrow, "\ngold:", below)));
    driver.restart(parse(wide));

    assertThatThrownBy(() -> driver.restart(parse(edited(wide, "\ngold:", below))))
        .hasMessageContaining(
            "silver.below cannot keep its old rows: its input would start to take rows back");
  }

  private static String edited(String yaml, String old, String edit) {
    assertThat(yaml).containsOnlyOnce(old);
    return yaml.replace(old, edit.replace('¶', '\n'));
  }

  private Pipeline parse(String yaml) {
    return PipelineFile.parse(yaml, folder.resolve("pipeline.yaml"));
  }
}

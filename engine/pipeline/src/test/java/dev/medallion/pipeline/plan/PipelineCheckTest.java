package dev.medallion.pipeline.plan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.medallion.pipeline.Layer;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.file.PipelineFile;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.RowSchema;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class PipelineCheckTest {
  @Test
  void everyTableGetsTheColumnsThatAreSureToExist() {
    Map<TableName, RowSchema> schemas =
        check(
            """
            t:
              from: [bronze.closed, {table: bronze.open, rename: {code: id}}]
              columns: {twice: amount * 2, unsure: from_the_data}
              history: {key: [id], order_by: day}
              drop_columns: [paid]
              changes: true
            """);

    assertThat(schemas.get(new TableName(Layer.SILVER, "t_changes")).columns())
        .map(Column::toString)
        .containsExactly(
            "id int",
            "amount double",
            "day date",
            "twice double",
            "unsure void",
            "_valid_from date",
            "_valid_to date",
            "_change_type string",
            "_rescued_data string",
            "_source_file string",
            "_source_row long",
            "_ingested_at timestamp");
  }

  @Test
  void columnThatCannotExistIsNamedWithItsLineAndTheNearest() {
    for (String step :
        List.of(
            "where: amont > 0",
            "dedup: [amont]",
            "latest: {key: [amont]}",
            "latest: {key: [id], order_by: amont}",
            "drop_columns: [amont]")) {
      assertRefused(
          "t:\n  from: bronze.closed\n  " + step,
          "pipeline.yaml:9: ",
          "no column \"amont\"",
          "Did you mean \"amount\"?");
    }
  }

  @Test
  void droppedOrRenamedColumnIsGoneForTheTablesBelow() {
    assertRefused(
        "s: {from: bronze.closed, drop_columns: [paid]}\nt: {from: silver.s, where: paid}",
        "pipeline.yaml:8: ",
        "no column \"paid\"");
    assertRefused(
        "t: {from: {table: bronze.closed, rename: {id: key}}, where: id > 0}", "no column \"id\"");
  }

  @Test
  void aggregateInARowExpressionIsRefusedThoughItsColumnIsUnsure() {
    assertRefused("t: {from: bronze.open, columns: {m: sum(x)}}", ":7: ", "sum is an aggregate");
  }

  @Test
  void conditionMustBeBoolean() {
    assertRefused("t: {from: bronze.closed, expect: {odd: id + 1}}", "must be boolean");
  }

  @Test
  void unionOfTypesThatCannotMeetNamesBothSides() {
    assertRefused(
        "t:\n  from:\n  - bronze.closed\n  - {table: bronze.open, columns: {day: 1}}",
        "pipeline.yaml:10: silver.t cannot unite column \"day\"",
        "date in bronze.closed and int in bronze.open");
  }

  @Test
  void renameOntoAColumnThatStaysIsRefused() {
    assertRefused(
        "t: {from: {table: bronze.closed, rename: {id: amount}}}", "has such a column already");
  }

  @Test
  void historyKeepsItsPeriodsAndNeedsATimeForThem() {
    assertRefused(
        "t: {from: bronze.closed, history: {key: [id]}, drop_columns: [_valid_to]}",
        "cannot drop _valid_to");
    assertRefused(
        "s: {from: bronze.closed, drop_columns: [_ingested_at]}\nt: {from: silver.s, history: {key: [id]}}",
        "needs the timestamp _ingested_at for history with no order_by");
  }

  @Test
  void goldTableOfGroupsHasNoOtherColumnsThoughItsInputIsOpen() {
    String yaml =
        """
        name: test
        lake: lake
        bronze: {open: {path: b}}
        gold:
          days: {from: bronze.open, group_by: [day], measures: {trips: count(*)}}
          busy: {from: gold.days, where: trps > 9}
        """;
    Pipeline pipeline = PipelineFile.parse(yaml, Path.of("pipeline.yaml"));

    assertThatThrownBy(() -> PipelineCheck.check(pipeline))
        .hasMessageContainingAll("pipeline.yaml:6: ", "Did you mean \"trips\"?");
  }

  private static void assertRefused(String tables, String... parts) {
    assertThatThrownBy(() -> check(tables))
        .isInstanceOf(PipelineException.class)
        .hasMessageContainingAll(parts);
  }

  private static Map<TableName, RowSchema> check(String tables) {
    String yaml =
        """
        name: test
        lake: lake
        bronze:
          closed: {path: a, new_columns: rescue, schema: {id: int, amount: double, day: date, paid: boolean}}
          open: {path: b}
        silver:
        """;
    return PipelineCheck.check(
        PipelineFile.parse(yaml + tables.indent(2), Path.of("pipeline.yaml")));
  }
}

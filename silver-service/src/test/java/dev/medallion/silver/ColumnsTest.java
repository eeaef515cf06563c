package dev.medallion.silver;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.RowSchema;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ColumnsTest {
  private static final String UNION = "t: {from: [bronze.a, bronze.b]}";

  @TempDir Path folder;

  @Test
  void tablesAreUnitedByNameAfterTheirOwnRenamesAndColumns() {
    Silver silver =
        Silver.of(
            folder,
            """
            t:
              from:
                - {table: bronze.a, rename: {code: id}, columns: {kind: "'a'", fee: 0}}
                - {table: bronze.b, columns: {kind: "'b'"}}
              columns: {label: "concat(kind, coalesce(only_b, '-'))"}
              drop_columns: [kind]
            """);

    silver.land("b", "FEE double, only_b string, ID long", "1.5,x,2").load("code int", "1");

    assertThat(silver.rows("id, fee, only_b, label")).containsExactly("1,0.0,,a-", "2,1.5,x,bx");
    assertThat(silver.columns("silver.t"))
        .containsExactly(
            "id long",
            "fee double",
            "only_b string",
            "label string",
            "_source_file string",
            "_source_row long",
            "_ingested_at timestamp");
  }

  @Test
  void twoColumnsCanSwapNames() {
    Silver silver = Silver.of(folder, "t: {from: {table: bronze.a, rename: {x: y, y: x}}}");

    assertThat(silver.load("x long, y long", "1,2").rows("x, y")).containsExactly("2,1");
  }

  @Test
  void newColumnFlowsThroughTwoTablesWithNoRestart() {
    Silver silver = Silver.of(folder, "s: {from: bronze.a}\nt: {from: silver.s, columns: {m: id}}");

    silver.load("id long", "1").load("id long, extra string", "2,x");

    assertThat(silver.rows("m, extra")).containsExactly("1,", "2,x");
    assertThat(silver.columns("silver.t")).startsWith("id long", "extra string", "m long");
  }

  @Test
  void columnsAreKnownThoughNoRowPasses() {
    Silver silver = Silver.of(folder, "t: {from: bronze.a, columns: {m: id + 1}, changes: true}");
    silver
        .driver
        .schemas()
        .register("test.bronze.a", RowSchema.of(new Column("id", ColumnType.LONG)));

    silver.driver.run();

    assertThat(silver.columns("silver.t")).containsExactly("id long", "m long");
    assertThat(silver.columns("silver.t_changes")).endsWith("_change_type string");
  }

  @Test
  void columnWithNoValueYetTakesItsTypeFromTheFirstThatComes() {
    Silver silver = Silver.of(folder, "t: {from: bronze.a, columns: {m: n + n}}");

    silver.load("id long, n void", "1,").load("id long, n long", "2,4");

    assertThat(silver.rows("id, m")).containsExactly("1,", "2,8");
  }

  @Test
  void unknownNameIsNullWhileAnInputHasNoColumnsYet() {
    Silver silver = Silver.of(folder, "t: {from: [bronze.a, bronze.b], where: later is null}");

    assertThat(silver.load("id long", "1").rows("id")).containsExactly("1");
  }

  @Test
  void unknownColumnStopsTheTableUntilAFileBringsIt() {
    Silver silver = Silver.of(folder, "t: {from: bronze.a, columns: {m: amont}}");

    silver.load("amount long", "1");

    assertThat(silver.stopReason())
        .contains("pipeline.yaml:6", "no column \"amont\"", "Did you mean \"amount\"?");

    silver.land("a", "amount long, amont long", "2,3").driver.restart();
    silver.driver.run();

    assertThat(silver.rows("amount, m")).containsExactly("1,", "2,3");
  }

  @Test
  void numberWidensWhenALaterSourceNeedsIt() {
    Silver silver = Silver.of(folder, UNION).load("n int", "1");

    silver.land("b", "n double", "2.5").load("n int", "3");

    assertThat(silver.columns("silver.t")).contains("n double");
    assertThat(silver.counts()).containsEntry("out", 3L);
  }

  @Test
  void numberAndTextMeetAsTextWhenBothAreKnownFromTheStart() {
    Silver silver = Silver.of(folder, UNION).land("b", "n string", "x").load("n double", "1.5");

    assertThat(silver.rows("n")).containsExactly("1.5", "x");
    assertThat(silver.columns("silver.t")).contains("n string");
  }

  @Test
  void wideningToTextLaterStopsAndNamesReplay() {
    Silver silver = Silver.of(folder, UNION).load("n long", "1");

    silver.land("b", "n string", "x").driver.run();

    assertThat(silver.stopReason())
        .contains(
            "\"n\" of silver.t was long and would now be string",
            "medallion replay pipeline.yaml --table silver.t");
    assertThat(silver.rows("n")).containsExactly("1");
  }

  @Test
  void droppedOrderThatWidensToTextStopsToo() {
    Silver silver =
        Silver.of(
            folder,
            "t: {from: [bronze.a, bronze.b], latest: {key: [id], order_by: n}, drop_columns: [n]}");
    silver.load("id long, n long", "1,10");

    silver.land("b", "id long, n string", "1,9").driver.run();

    assertThat(silver.stopReason()).contains("\"n\" of silver.t was long", "replay");
  }

  @Test
  void typesThatCannotMeetStopTheTableWithBothSources() {
    Silver silver = Silver.of(folder, UNION).land("b", "n boolean", "true").load("n date", "");

    assertThat(silver.stopReason()).contains("date in bronze.a and boolean in bronze.b");
  }
}

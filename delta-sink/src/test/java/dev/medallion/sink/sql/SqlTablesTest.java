package dev.medallion.sink.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.medallion.lake.DeltaTable;
import dev.medallion.lake.Lake;
import dev.medallion.lake.TableSnapshot;
import dev.medallion.lake.print.Output;
import dev.medallion.lake.print.OutputFormat;
import dev.medallion.lake.query.Database;
import dev.medallion.lake.query.LakeSql;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.file.PipelineFile;
import dev.medallion.runtime.catalog.Topics;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.Lineage;
import dev.medallion.schemas.RowSchema;
import java.io.StringWriter;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SqlTablesTest {
  @TempDir Path folder;
  private Pipeline pipeline;
  private Lake lake;
  private final List<String> errors = new ArrayList<>();

  @Test
  void tablesAreComputedAfterThoseTheyRead() {
    define(
        "b: {sql: 'select total * 2 as twice from gold.a'}",
        "a: {sql: 'select sum(n) as total from bronze.raw; -- all'}");
    putInput("select 3 as n");
    refresh();
    assertThat(csv("from gold.b")).isEqualTo("twice\n6\n");
    putInput("select unnest([3, 4]) as n");
    refresh();
    assertThat(csv("from gold.b")).isEqualTo("twice\n14\n");
  }

  @Test
  void rewrittenInputWithTheSameRowsMakesNoCommit() {
    define("a: {sql: from bronze.raw}");
    putInput("select 3 as n");
    refresh();
    putInput("select 3 as n");
    refresh();
    assertThat(snapshot("gold.a").version()).isZero();
  }

  @Test
  void changedQueryIsRecomputed() {
    define("a: {sql: select 1 as n}");
    refresh();
    define("a: {sql: select 2 as n}");
    refresh();
    assertThat(csv("from gold.a")).isEqualTo("n\n2\n");
  }

  @Test
  void resultGetsTypesAndNamesThatDeltaAllows() {
    define(
        "a: {sql: \"select sum(1), 1::ubigint as n, 1.1::float as N, timestamp '2024-01-01 10:00' as t, [1] as l, 1::tinyint as _source_row\"}");
    refresh();
    assertThat(snapshot("gold.a").schema().columns())
        .hasToString(
            "[sum_1 decimal(38,0), n decimal(20,0), N_2 double, t timestamp, l string, _source_row int]");
    assertThat(csv("select N_2, t, epoch(t) % 86400 / 3600 as utc, l from gold.a"))
        .endsWith("1.1,2024-01-01 10:00:00,9.0,[1]\n");
  }

  @Test
  void inputWithUnknownColumnsGivesAnEmptyTable() {
    define(
        "a: {sql: select sum(n) as s from bronze.raw}",
        "b: {sql: select s from gold.a}",
        "c: {sql: select count(*) as n from bronze.raw}");
    table("bronze.raw")
        .replace(
            RowSchema.of(Lineage.COLUMNS), List.of(), Map.of(TableSnapshot.COLUMNS_KNOWN, "false"));
    refresh();
    assertThat(csv("select count(*) as n from gold.b")).isEqualTo("n\n0\n");
    assertThat(csv("from gold.c")).isEqualTo("n\n0\n");
    putInput("select 3 as n");
    refresh();
    assertThat(csv("from gold.b")).isEqualTo("s\n3\n");
  }

  @Test
  void columnThatHasHeldOnlyNullsCanBeSummed() {
    define("a: {sql: select sum(n) as s from bronze.raw}");
    table("bronze.raw")
        .replace(RowSchema.of(new Column("n", ColumnType.VOID)), List.of(), Map.of());
    refresh();
    assertThat(csv("select s is null as unknown from gold.a")).isEqualTo("unknown\ntrue\n");
  }

  @Test
  void wrongQueryIsReportedAfterTheOthersAreDone() {
    define("a: {sql: select m from bronze.raw}", "b: {sql: from bronze.raw}");
    putInput("select 3 as n");
    assertThatThrownBy(this::refresh)
        .isInstanceOf(PipelineException.class)
        .hasMessageStartingWith(
            "pipeline.yaml:6: the sql of gold.a is wrong. Binder Error: Referenced column \"m\"");
    assertThat(csv("from gold.b")).isEqualTo("n\n3\n");
    assertThat(errors).containsExactly("gold.a");
  }

  @Test
  void tableThatAnotherProgramMadeIsLeftAlone() {
    define("a: {sql: select 1 as n}");
    table("gold.a")
        .replace(RowSchema.of(new Column("theirs", ColumnType.INT)), List.of(), Map.of());
    assertThatThrownBy(this::refresh).hasMessageContaining("is not this pipeline's");
    assertThat(snapshot("gold.a").version()).isZero();
  }

  @Test
  void syntaxIsCheckedWithoutTables() {
    define("a: {sql: select m from bronze.raw}");
    SqlTables.checkSyntax(pipeline);
    define("a: {sql: select from from bronze.raw}");
    assertThatThrownBy(() -> SqlTables.checkSyntax(pipeline))
        .hasMessageContainingAll("pipeline.yaml:6", "syntax error");
    define("a: {sql: delete from bronze.raw}");
    assertThatThrownBy(() -> SqlTables.checkSyntax(pipeline))
        .hasMessageContaining("exactly one SELECT");
  }

  private void define(String... gold) {
    String yaml =
        "name: test\nlake: lake\ntimezone: Europe/Paris\nbronze: {raw: {path: in}}\ngold:\n  "
            + String.join("\n  ", gold);
    pipeline = PipelineFile.parse(yaml, folder.resolve("pipeline.yaml"));
    lake = Lake.open(pipeline);
  }

  private void putInput(String sql) {
    try (Database database = Database.open(ZoneOffset.UTC)) {
      Path file = database.scratchFile("input.parquet");
      table("bronze.raw").replace(database.writeParquet(sql, file), List.of(file), Map.of());
    }
  }

  private void refresh() {
    new SqlTables(
            pipeline,
            Topics.planned(pipeline),
            lake,
            (table, message) -> errors.add(table.toString()))
        .refresh();
  }

  private DeltaTable table(String name) {
    return lake.table(pipeline.named(name).name());
  }

  private TableSnapshot snapshot(String name) {
    return table(name).snapshot().orElseThrow();
  }

  private String csv(String sql) {
    StringWriter text = new StringWriter();
    new LakeSql(pipeline).query(sql, OutputFormat.CSV, Output.to(text));
    return text.toString();
  }
}

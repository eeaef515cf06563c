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
import dev.medallion.schemas.MedallionException;
import dev.medallion.schemas.RowSchema;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SqlTablesTest {
  @TempDir Path folder;
  private Pipeline pipeline;
  private Lake lake;
  private SqlTables tables;
  private String limits = "{}";
  private Instant now = Instant.EPOCH;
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
  void settingsReachAComputedTableAndItsReaderOpensOnlyThePartitionItNeeds() throws Exception {
    String a = "a: {sql: 'from (values (1, 10), (2, 20)) t(k, n)'";
    define(a + "}");
    refresh();
    define(a + ", partition_by: [k]}");
    refresh();
    assertThat(table("gold.a").history(1).get(0).operation()).isEqualTo("SET TBLPROPERTIES");
    Files.delete(table("gold.a").localCopy(snapshot("gold.a").files().get(0)));

    define(a + ", partition_by: [k]}", "b: {sql: select n from gold.a where k = 2}");
    refresh();

    assertThat(csv("from gold.b")).isEqualTo("n\n20\n");
    assertThat(csv("select n from gold.a where k > 1")).isEqualTo("n\n20\n");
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

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          sql_memory: 32 MiB                  | select len(list(range)) from range(50000000)     | needs more than 32 MiB of memory. Simplify the query, or raise limits.sql_memory.
          sql_memory: 64 MiB, sql_spill: 1 MiB | select max(h) from (select distinct hash(range) h from range(50000000)) | needs more than 1 MiB of temporary files. Simplify the query, or raise limits.sql_spill.
          sql_spill: 1 MiB                    | select hash(range) from range(10000000000000)    | needs more than 1 MiB of temporary files. Simplify the query, or raise limits.sql_spill.
          """)
  void queryPastALimitStopsOnlyItsTableAndThoseBelow(String limit, String sql, String cause) {
    limits = "{" + limit + "}";
    define("a: {sql: '" + sql + "'}", "below: {sql: from gold.a}", "other: {sql: select 3 as n}");

    assertThatThrownBy(this::refresh)
        .isExactlyInstanceOf(MedallionException.class)
        .hasMessage("pipeline.yaml:6: gold.a has stopped, and stays as it was. The query " + cause);
    assertThat(csv("from gold.other")).isEqualTo("n\n3\n");
    assertThat(table("gold.below").snapshot()).isEmpty();
    assertThat(errors).containsExactly("gold.a");
  }

  @Test
  void endlessQueryIsCancelled() {
    limits = "{sql_time: 200 ms}";
    define("a: {sql: select sum(hash(range)) from range(10000000000000)}");

    assertThatThrownBy(this::refresh)
        .hasMessageEndingWith(
            "ran longer than 0.2 seconds. Simplify the query, or raise limits.sql_time.");
  }

  @Test
  void queryLargerThanItsMemorySpills() {
    limits = "{sql_memory: 64 MiB}";
    define("a: {sql: select count(*) as n from (select distinct hash(range) from range(4000000))}");
    refresh();
    assertThat(csv("from gold.a")).isEqualTo("n\n4000000\n");
  }

  @Test
  void queryPastALimitKeepsItsRowsAndRestsForAnHourWhateverArrives() {
    limits = "{sql_memory: 32 MiB}";
    define(
        "a: {sql: 'select len(list(i)) as n from bronze.raw, range(50000000) t(i) where i < n'}");
    putInput("select 3 as n");
    refresh();
    putInput("select unnest([0, 50000000]) as n");
    assertThatThrownBy(this::refresh).hasMessageContaining("limits.sql_memory");

    putInput("select unnest([0, 0, 5]) as n");
    now = now.plus(Duration.ofMinutes(59));
    assertThatThrownBy(this::refresh).hasMessageContaining("limits.sql_memory");
    assertThat(csv("from gold.a")).isEqualTo("n\n3\n");

    now = now.plus(Duration.ofMinutes(1));
    refresh();
    assertThat(csv("from gold.a")).isEqualTo("n\n5\n");
    assertThat(errors).containsExactly("gold.a");
  }

  @Test
  void tableThatAnotherProgramMadeIsLeftAlone() {
    define("a: {sql: select 1 as n}", "b: {sql: select 2 as n}");
    table("gold.a")
        .replace(RowSchema.of(new Column("theirs", ColumnType.INT)), List.of(), Map.of());
    assertThatThrownBy(this::refresh).hasMessageContaining("is not this pipeline's");
    assertThat(csv("from gold.b")).isEqualTo("n\n2\n");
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

  @Test
  void nestedValuesStayNestedWhenTheTableAsksForThat() {
    define(
        "a: {sql: \"select [{'unit price': 1.1::float, n: 1::tinyint}] as l, map {'k': [1]} as m\", nested: columns}");
    refresh();
    assertThat(snapshot("gold.a").schema().columns())
        .hasToString("[l array<struct<unit_price: double, n: int>>, m map<string, array<int>>]");
    assertThat(csv("select l[1].unit_price as p, m['k'][1] as k from gold.a"))
        .isEqualTo("p,k\n1.1,1\n");
  }

  private void define(String... gold) {
    String yaml =
        "name: test\nlake: lake\ntimezone: Europe/Paris\nbronze: {raw: {path: in}}\ngold:\n  "
            + String.join("\n  ", gold)
            + "\nlimits: "
            + limits;
    pipeline = PipelineFile.parse(yaml, folder.resolve("pipeline.yaml"));
    lake = Lake.open(pipeline);
    tables =
        new SqlTables(
            pipeline,
            Topics.planned(pipeline),
            lake,
            () -> now,
            (table, message) -> errors.add(table.toString()),
            (table, message) -> {});
  }

  private void putInput(String sql) {
    try (Database database = Database.open(ZoneOffset.UTC)) {
      Path file = database.scratchFile("input.parquet");
      table("bronze.raw").replace(database.writeParquet(sql, file), List.of(file), Map.of());
    }
  }

  private void refresh() {
    tables.refresh();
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

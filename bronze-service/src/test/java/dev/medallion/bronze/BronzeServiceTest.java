package dev.medallion.bronze;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.medallion.pipeline.BronzeTable;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.TableDefinition;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.file.PipelineFile;
import dev.medallion.runtime.catalog.Topics;
import dev.medallion.runtime.stream.TablePlan;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.text.RawColumn;
import dev.medallion.schemas.text.RawColumn.Origin;
import dev.medallion.schemas.text.RawLayout;
import dev.medallion.schemas.text.Spelling;
import dev.medallion.schemas.wire.Envelope;
import dev.medallion.testing.OpenTransaction;
import dev.medallion.testing.PipelineDriver;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BronzeServiceTest {
  private static final String TABLE = "bronze.items";

  @TempDir Path folder;
  private PipelineDriver driver;
  private long rows;

  @AfterEach
  void stop() {
    driver.close();
  }

  @Test
  void aNewColumnIsAddedAndAnEmptyOneTakesItsFirstTypeAcrossRestarts() {
    driver = PipelineDriver.onTopologies(pipeline(""), folder, BronzeServiceTest::plan);
    load("id long, note void", "1", null);
    driver.restart();
    load("NOTE date, ID double, colour string", "2024-01-31", "2.0", "red");
    assertThat(driver.schema(TABLE).orElseThrow().columns())
        .hasToString(
            "[id long, note date, colour string, _rescued_data string, _source_file string, _source_row long, _ingested_at timestamp]");
    assertThat(column("id")).containsExactly(1L, 2L);
    assertThat(column("note")).containsExactly(null, 19753);
    assertThat(driver.notices())
        .containsExactly(
            "bronze.items has the new columns \"note\" (date), \"colour\" (string), from a.csv, row 2.");
  }

  @Test
  void misfitsAreRescuedCountedAndWarnedOfOnce() {
    start("schema: {qty: int}");
    load("qty string", "1");
    load("qty string", "1.5");
    load("qty string, _c1 surplus", "say \"many\"", "x");
    assertThat(column("_rescued_data"))
        .containsExactly(null, "{\"qty\":\"1.5\"}", "{\"qty\":\"say \\\"many\\\"\",\"_c1\":\"x\"}");
    assertThat(driver.counts(TABLE))
        .isEqualTo(
            Map.of("in", 3L, "out", 3L, "rescued", 2L, "rescued:qty", 2L, "rescued:_c1", 1L));
    assertThat(driver.notices()).hasSize(2);
    assertThat(driver.notices().get(0))
        .contains("\"1.5\"", "a.csv, row 2", "(qty: double)", "replay --table bronze.items");
  }

  @Test
  void withNoSchemaTheFirstFilesColumnsAreTheTablesAndLaterOnesAreRescued() {
    start("new_columns: rescue");
    load("id long", "1");
    load("id long, colour string", "2", "red");
    assertThat(column("id")).containsExactly(1L, 2L);
    assertThat(column("_rescued_data")).containsExactly(null, "{\"colour\":\"red\"}");
  }

  @Test
  void ignoreLeavesOutNewColumnsButStillRescuesSurplusFields() {
    start("new_columns: ignore, schema: {id: long}");
    load("id long, colour string, _c2 surplus", "2", "red", "x");
    assertThat(column("_rescued_data")).containsExactly("{\"_c2\":\"x\"}");
    assertThat(driver.notices().get(0)).contains("leaves out the column \"colour\"");
  }

  @Test
  void failStopsBeforeTheRowAndGoesOnOnceTheColumnIsDeclared() {
    start("new_columns: fail, schema: {id: long}");
    load("id long", "1");
    load("id long, colour string", "2", "red");
    assertThat(column("id")).containsExactly(1L);
    assertThat(driver.stopReason(TABLE).orElseThrow())
        .contains("a.csv, row 2", "\"colour\"", "new_columns is fail");
    driver.restart(pipeline("new_columns: fail, schema: {id: long, colour: string}"));
    driver.run();
    assertThat(column("colour")).containsExactly(null, "red");
  }

  @Test
  void oldRowsAreKeptOnlyUnderAWiderType() {
    start("schema: {id: int}");
    load("id long", "1");
    driver.restart(pipeline("schema: {id: double}"));
    load("id double", "1.5");
    assertThat(column("id")).containsExactly(1, 1.5);
    assertThatThrownBy(() -> driver.restart(pipeline("schema: {id: long}")))
        .hasMessageContainingAll(
            "old rows hold \"id\" as double", "replay p.yaml --table bronze.items");
  }

  @Test
  void fieldsWithNoHeaderTakeTheDeclaredNames() {
    start("schema: {id: int, name: string}");
    load("_c0 unnamed, _c1 unnamed, _c2 unnamed", "1", "bolt", "x");
    assertThat(driver.rows(TABLE).get(0))
        .containsEntry("id", 1)
        .containsEntry("name", "bolt")
        .containsEntry("_c2", "x");
  }

  @Test
  void anOptionSetLaterSettlesWhatTheFileLeftOpen() {
    start("schema: {day: date}, date_order: mdy");
    load("day string", "01/02/1970");
    assertThat(column("day")).containsExactly(1);
  }

  @Test
  void aCorruptRecordIsQuarantinedAndAddsNoColumn() {
    start("");
    byte[] whole = record("junk string", "x");
    driver.feedTopic(rawTopic(), 0, Arrays.copyOf(whole, whole.length - 2));
    load("id long", "1");
    assertThat(driver.schema(TABLE).orElseThrow().names()).contains("id").doesNotContain("junk");
    assertThat(driver.counts(TABLE)).isEqualTo(Map.of("in", 2L, "out", 1L, "quarantined", 1L));
  }

  @Test
  void crashesChangeNeitherRowsNorColumns() {
    driver = PipelineDriver.simulated(pipeline(""), folder, 5, BronzeServiceTest::plan);
    for (int i = 0; i < 300; i++) {
      driver.feedTopic(rawTopic(), 0, record("id long, c" + i / 30 + " long", "" + i, "1"));
    }
    driver.run();
    assertThat(column("id")).isEqualTo(LongStream.range(0, 300).boxed().toList());
    assertThat(driver.schema(TABLE).orElseThrow().size()).isEqualTo(1 + 10 + 4);
  }

  @Test
  void typersOfLayoutsThatHaveTheSameColumnsDoNotEachKeepTheirLastRow() {
    start("");
    String text = "wide ".repeat(200_000);
    try (OpenTransaction table =
        new OpenTransaction(pipeline(""), TABLE, folder, BronzeServiceTest::plan)) {
      for (int file = 0; file < 50; file++) {
        RawColumn column =
            new RawColumn(
                "text", ColumnType.STRING, ColumnType.STRING, Origin.FIELD, Spelling.UNKNOWN);
        RawColumn own =
            new RawColumn(
                "_c" + file,
                ColumnType.STRING,
                ColumnType.STRING,
                Origin.SURPLUS_FIELD,
                Spelling.UNKNOWN);
        table.feed(
            rawTopic(), new RawLayout(List.of(column, own)).toSchema(), text, "1", "a.csv", 1L, 0L);
      }

      assertThat(table.mebibytesHeld()).isLessThan(30);
      assertThat(table.commit()).isEqualTo(50);
    }
  }

  private void start(String keys) {
    driver = PipelineDriver.onTopologies(pipeline(keys), folder, BronzeServiceTest::plan);
  }

  private Pipeline pipeline(String keys) {
    return PipelineFile.parse(
        "{name: t, bronze: {items: {path: in, " + keys + "}}}", folder.resolve("p.yaml"));
  }

  private static TablePlan plan(TableDefinition table, Pipeline pipeline, Topics topics) {
    return BronzeService.plan((BronzeTable) table, pipeline);
  }

  private void load(String columns, String... values) {
    driver.feedTopic(rawTopic(), 0, record(columns, values));
    driver.run();
  }

  /** Each column is a name and its inferred type, or "surplus" or "unnamed" for such text. */
  private byte[] record(String columns, String... values) {
    List<RawColumn> layout = new ArrayList<>();
    for (String column : columns.split(", ", -1)) {
      String[] words = column.split(" ", -1);
      Origin origin =
          Map.of("surplus", Origin.SURPLUS_FIELD, "unnamed", Origin.UNNAMED_FIELD)
              .getOrDefault(words[1], Origin.FIELD);
      ColumnType inferred = ColumnType.parse(words[1]).orElse(ColumnType.STRING);
      layout.add(new RawColumn(words[0], ColumnType.STRING, inferred, origin, Spelling.UNKNOWN));
    }
    Object[] row =
        Stream.<Object>concat(Stream.of(values), Stream.of("a.csv", ++rows, 0L)).toArray();
    return driver
        .schemas()
        .register(rawTopic(), new RawLayout(layout).toSchema())
        .encode(Envelope.PLAIN, row);
  }

  private String rawTopic() {
    return driver.topics().raw(TableName.parse(TABLE).orElseThrow());
  }

  private List<Object> column(String name) {
    return driver.rows(TABLE).stream().map(row -> row.get(name)).toList();
  }
}

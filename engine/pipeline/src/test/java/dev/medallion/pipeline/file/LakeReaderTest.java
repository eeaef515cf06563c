package dev.medallion.pipeline.file;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.medallion.pipeline.LakeSettings;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.TableDefinition;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.plan.PipelineCheck;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LakeReaderTest {
  private static final String TABLES =
      """
      name: shop
      bronze:
        orders: {path: in, new_columns: rescue, schema: {day: date, description: string, to: "struct<city: string>"}, KEYS}
      silver:
        orders: {from: bronze.orders, changes: true, columns: {location: description}, KEYS}
      gold:
        days: {view: "select day, description from silver.orders", KEYS}
        all: {sql: select * from gold.days, KEYS}
      """;

  private static Pipeline parse(String yaml) {
    Pipeline pipeline = PipelineFile.parse(yaml, Path.of("/shop/pipeline.yaml"));
    PipelineCheck.check(pipeline);
    return pipeline;
  }

  private static TableName name(String table) {
    return TableName.parse(table).orElseThrow();
  }

  @Test
  void everyKindOfTableTakesTheKeysAndKeepsItsFingerprint() {
    Pipeline plain = parse(TABLES.replace(", KEYS", ""));
    Pipeline pipeline =
        parse(
            TABLES.replace(
                "KEYS",
                "partition_by: day, change_data_feed: true, keep_history: 90 days, description: Sold, descriptions: {description: What}"));

    for (String table : List.of("bronze.orders", "silver.orders", "gold.days", "gold.all")) {
      assertThat(plain.lakeSettings(name(table))).isEqualTo(LakeSettings.DEFAULT);
      assertThat(pipeline.lakeSettings(name(table)))
          .isEqualTo(
              new LakeSettings(
                  List.of("day"),
                  true,
                  Duration.ofDays(90),
                  null,
                  "Sold",
                  Map.of("description", "What")));
    }
    assertThat(pipeline.lakeSettings(name("silver.orders_changes")))
        .isEqualTo(LakeSettings.keeping(Duration.ofDays(90)));
    assertThat(pipeline.tables().stream().map(TableDefinition::fingerprint))
        .isEqualTo(plain.tables().stream().map(TableDefinition::fingerprint).toList());
  }

  @Test
  void theTopLevelsHistoryHoldsWhereATableHasNone() {
    Pipeline pipeline =
        parse(
            "keep_history: 30 days\n"
                + TABLES.replaceFirst("KEYS", "keep_history: 1 hour").replace(", KEYS", ""));

    assertThat(pipeline.lakeSettings(name("bronze.orders")).keepHistory()).hasHours(1);
    assertThat(pipeline.lakeSettings(name("gold.all")).keepHistory()).hasDays(30);
    assertThat(pipeline.lakeSettings(name("meta.files")).keepHistory()).hasDays(30);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          partition_by: dya                 | gold.t.partition_by names "dya", but the table has no such column. Did you mean "day"?
          partition_by: to                  | gold.t.partition_by names "to", which is nested (struct<city: string>). Delta partitions only by plain columns
          partition_by: to.city             | gold.t.partition_by names "to.city", which is a field of a nested column.
          partition_by: [day, day]          | gold.t.partition_by has "day" twice.
          descriptions: {dya: When}         | gold.t.descriptions names "dya", but the table has no such column. Did you mean "day"?
          keep_history: 3 months            | gold.t.keep_history must be a length of time
          """)
  void aMistakeGetsOneLineWithItsPlace(String keys, String message) {
    String yaml = TABLES.replace(", KEYS", "") + "  t: {from: silver.orders, " + keys + "}";

    assertThatThrownBy(() -> parse(yaml)).hasMessageStartingWith("pipeline.yaml:9: " + message);
  }

  @Test
  void oneColumnMustStayOutsideThePartitions() {
    String yaml =
        TABLES.replace(", KEYS", "") + "  t: {view: select day from gold.days, partition_by: day}";

    assertThatThrownBy(() -> parse(yaml)).hasMessageContaining("names every column");
  }

  @Test
  void eachLayerAndEachTableMayHaveItsOwnFolder() {
    Pipeline pipeline =
        parse(
            "lake: {bronze: 's3://raw/', silver: clean, gold: 's3://answers/shop'}\n"
                + TABLES
                    .replace("days, KEYS", "days, location: 's3://bi/all'")
                    .replace(", KEYS", ""));

    assertThat(pipeline.location(name("bronze.orders"))).isEqualTo("s3://raw/orders");
    assertThat(pipeline.location(name("silver.orders"))).isEqualTo("/shop/clean/orders");
    assertThat(pipeline.location(name("gold.days"))).isEqualTo("s3://answers/shop/days");
    assertThat(pipeline.location(name("gold.all"))).isEqualTo("s3://bi/all");
    assertThat(pipeline.location(name("meta.files"))).isEqualTo("s3://raw/_meta/files");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          in/t                 | is inside the source of bronze.orders (/shop/in), so the pipeline would load its own files. Choose a folder outside it.
          .                    | holds the source of bronze.orders (/shop/in), but the pipeline writes and reset clears that folder. Choose one of its own.
          lake/silver/orders   | puts gold.t in the folder of silver.orders (/shop/lake/silver/orders). Choose a folder of its own.
          lake/silver/orders/t | puts gold.t inside the folder of silver.orders (/shop/lake/silver/orders). Choose a folder of its own.
          lake/silver          | puts gold.t around the folder of silver.orders (/shop/lake/silver/orders). Choose a folder of its own.
          s3a://bi/all/t       | puts gold.t inside the folder of gold.all (s3://bi/all). Choose a folder of its own.
          lake/meta/t          | puts gold.t inside the folder of the meta tables (/shop/lake/meta). Choose a folder of its own.
          .medallion/t         | puts gold.t inside the folder of the state (/shop/.medallion). Choose a folder of its own.
          """)
  void aLocationMayOverlapNothing(String location, String message) {
    String yaml =
        TABLES.replace("days, KEYS", "days, location: 's3://bi/all'").replace(", KEYS", "")
            + "  t: {from: silver.orders, location: '%s'}".formatted(location);

    assertThatThrownBy(() -> parse(yaml)).hasMessage("pipeline.yaml:9: gold.t.location " + message);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          {bronze: a, silver: a, gold: c}             | lake.silver is also the folder of bronze.
          {bronze: a, silver: in/b, gold: c}          | lake.silver is inside the source of bronze.orders
          {bronze: a, silver: a/orders, gold: c}      | lake.silver puts silver.orders inside the folder of bronze.orders
          {bronze: a, silver: m/b, gold: c, meta: m}  | lake.silver puts silver.orders inside the folder of the meta tables
          {bronze: a, sliver: b}                      | lake has no key "sliver". Did you mean "silver"?
          """)
  void norMayTheFolderOfALayer(String lake, String message) {
    assertThatThrownBy(() -> parse("lake: " + lake + "\n" + TABLES.replace(", KEYS", "")))
        .hasMessageStartingWith("pipeline.yaml:1: " + message);
  }

  @Test
  void anEnvironmentMayGiveEachLayerItsBucketAndMoveOneTable(@TempDir Path folder)
      throws IOException {
    String environments =
        """
        lake: here
        environments:
          prod:
            lake: {bronze: "s3://a", silver: "s3://b", gold: "s3://c"}
            gold: {all: {location: "s3://d/all"}}
        """;
    Path file =
        Files.writeString(folder.resolve("p.yaml"), TABLES.replace(", KEYS", "") + environments);

    assertThat(PipelineFile.load(file).lakeFolders())
        .containsExactly(folder.resolve("here").toString());
    assertThat(PipelineFile.load(file, "prod", List.of("lake.gold=s3://e"), Map.of()).lakeFolders())
        .containsExactly("s3://a", "s3://b", "s3://e", "s3://d/all");
  }

  @Test
  void aLayerWithTablesNeedsAFolder() {
    assertThatThrownBy(() -> parse("lake: {bronze: a, gold: c}\n" + TABLES.replace(", KEYS", "")))
        .hasMessage(
            "pipeline.yaml:1: lake gives each layer a folder, but has none for silver. Add one, as in silver: s3://my-silver/tables.");
  }
}

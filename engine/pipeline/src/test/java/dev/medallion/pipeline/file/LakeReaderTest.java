package dev.medallion.pipeline.file;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.medallion.pipeline.LakeSettings;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.TableDefinition;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.plan.PipelineCheck;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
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

  @Test
  void aLayerWithTablesNeedsAFolder() {
    assertThatThrownBy(() -> parse("lake: {bronze: a, gold: c}\n" + TABLES.replace(", KEYS", "")))
        .hasMessage(
            "pipeline.yaml:1: lake gives each layer a folder, but has none for silver. Add one, as in silver: s3://my-silver/tables.");
  }
}

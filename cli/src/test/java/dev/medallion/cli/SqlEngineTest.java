package dev.medallion.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.medallion.lake.query.Database;
import dev.medallion.lake.query.Rows;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.TableDefinition;
import dev.medallion.pipeline.file.PipelineFile;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SqlEngineTest {
  private static List<String> script(SqlEngine engine) {
    Pipeline pipeline =
        PipelineFile.parse(
            "name: p\nbronze: {Order: {path: in, location: \"s3://b/ann's $${x}\"}}",
            Path.of("/p/pipeline.yaml"));
    List<String> lines =
        engine.script(pipeline, pipeline.tables().stream().map(TableDefinition::name).toList());
    return lines.subList(1, lines.size());
  }

  @Test
  void sparkAndTrinoEachGetTheirOwnQuoting() {
    assertThat(script(SqlEngine.SPARK))
        .containsExactly(
            "CREATE SCHEMA IF NOT EXISTS bronze;",
            "CREATE TABLE IF NOT EXISTS bronze.`Order` USING DELTA LOCATION 's3a://b/ann\\'s $\\{x}';");
    assertThat(script(SqlEngine.TRINO))
        .containsExactly(
            "CREATE SCHEMA IF NOT EXISTS bronze;",
            "CALL system.register_table(schema_name => 'bronze', table_name => 'order', table_location => 's3://b/ann''s ${x}');");
  }

  /** A macro stands in for the extension, which would have to be downloaded. */
  @Test
  void duckDbsViewsHandTheLocationOnAsItIs() {
    try (Database duck = Database.open(ZoneOffset.UTC);
        Rows rows =
            duck.query(
                "create macro delta_scan(url) as table select url;"
                    + String.join("", script(SqlEngine.DUCKDB))
                    + "from bronze.\"Order\"")) {
      assertThat(rows.next()).containsExactly("s3://b/ann's ${x}");
    }
  }

  @ParameterizedTest
  @CsvSource(
      textBlock =
          """
          SPARK,  /a/t,                                    file:///a/t
          DUCKDB, /a/t,                                    /a/t
          TRINO,  s3a://b/t,                               s3://b/t
          DUCKDB, s3a://b/t,                               s3://b/t
          SPARK,  abfs://c@a/t,                            abfss://c@a.dfs.core.windows.net/t
          SPARK,  wasb://c@a.blob.core.windows.net/t,      wasbs://c@a.blob.core.windows.net/t
          TRINO,  wasbs://c@a.blob.core.chinacloudapi.cn,  abfss://c@a.dfs.core.chinacloudapi.cn
          DUCKDB, abfss://c@a.dfs.core.windows.net/t,      abfss://c@a.dfs.core.windows.net/t
          """)
  void eachEngineGetsASchemeThatItKnows(SqlEngine engine, String location, String url) {
    assertThat(engine.url(location)).isEqualTo(url);
  }

  @Test
  void aSecretIsHiddenInALocationAndSpoilsNoKeyword() {
    Pipeline pipeline =
        PipelineFile.parse(
            """
            name: p
            lake: s3://table
            storage: {s3: {access_key: me2, secret_key: table}}
            bronze: {t: {path: in}}
            """,
            Path.of("/p/pipeline.yaml"));

    assertThat(SqlEngine.TRINO.script(pipeline, List.of(pipeline.named("bronze.t").name())))
        .last()
        .asString()
        .endsWith("table_location => 's3://***/bronze/t');");
  }

  @Test
  void anAzureUrlNeedsItsAccount() {
    assertThatThrownBy(() -> SqlEngine.TRINO.url("abfs://c/t"))
        .hasMessageStartingWith("abfs://c/t names no account");
  }
}

package dev.medallion.pipeline.file;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.SilverTable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OverlaysTest {
  private static final String YAML =
      """
      trigger: 5 s
      kafka: {partitions: 2}
      silver:
        t:
          from: [{table: bronze.orders}]
          where: a > 0
      environments:
        prod:
          lake: s3://${BUCKET}/shop
          trigger: null
          kafka: {bootstrap: "k:9092"}
      """;

  @TempDir Path folder;

  private Pipeline load(String env, Map<String, String> variables, String... overrides)
      throws IOException {
    Path file = Files.writeString(folder.resolve("p.yaml"), Sample.START + YAML);
    return PipelineFile.load(file, env, List.of(overrides), variables);
  }

  private Pipeline set(String... overrides) throws IOException {
    return load(null, Map.of(), overrides);
  }

  @Test
  void anEnvironmentMergesReplacesAndRemoves() throws IOException {
    Pipeline pipeline = load("prod", Map.of("BUCKET", "b"));

    assertThat(pipeline.lake()).isEqualTo("s3://b/shop");
    assertThat(pipeline.kafka().bootstrap()).isEqualTo("k:9092");
    assertThat(pipeline.kafka().partitions()).isEqualTo(2);
    assertThat(pipeline.trigger()).isNull();
  }

  @Test
  void onlyAVariableInUseMustBeSet() throws IOException {
    assertThat(set().trigger()).isEqualTo(Duration.ofSeconds(5));
    assertThat(load("prod", Map.of(), "lake=s3://c").lake()).isEqualTo("s3://c");
    assertThatThrownBy(() -> load("prod", Map.of()))
        .hasMessage("p.yaml:11: lake needs the environment variable BUCKET, which is not set.");
  }

  @Test
  void anUnknownEnvironmentGetsTheNearest() {
    assertThatThrownBy(() -> load("prd", Map.of()))
        .hasMessage("--env: p.yaml has no environment \"prd\". Did you mean \"prod\"?");
  }

  @Test
  void setReachesTablesListsAndDottedProperties() throws IOException {
    Pipeline pipeline =
        set(
            "silver.T.where='x' = b",
            "silver.t.from.0.table=bronze.people",
            "silver.t.dedup=[a, b]",
            "kafka.properties.linger.ms=5",
            "trigger=");
    SilverTable table = (SilverTable) pipeline.named("silver.t");

    assertThat(table.where()).hasToString("'x' = b");
    assertThat(table.inputs()).hasToString("[bronze.people]");
    assertThat(table.dedup().by()).hasToString("[a, b]");
    assertThat(pipeline.kafka().properties()).isEqualTo(Map.of("linger.ms", "5"));
    assertThat(pipeline.trigger()).isNull();
    assertThat(pipeline.definitions().get(table.name()))
        .contains("where: a > 0", "silver.T.where='x' = b");
  }

  @Test
  void aWrongSetNamesTheFlag() {
    assertThatThrownBy(() -> set("kafka.partitons=4"))
        .hasMessage(
            "--set kafka.partitons: kafka has no key \"partitons\". Did you mean \"partitions\"?");
    assertThatThrownBy(() -> set("kafka.partitions=many"))
        .hasMessageStartingWith("--set kafka.partitions: ");
    assertThatThrownBy(() -> set("silver.t.from.1=x"))
        .hasMessageContaining("no position in a list of 1");
    assertThatThrownBy(() -> set("kafka.registry_auth:me:hunter2"))
        .hasMessage(
            "--set kafka.registry_auth: write key.path=value, as in --set kafka.partitions=4.");
  }

  @Test
  void aVariablesValueIsNeverSyntax() throws IOException {
    String value = "a: [b] # ${OTHER} $1 \\\nname: x";

    assertThat(
            load(null, Map.of("V", value), "kafka.properties.a=${V}|$${V}|${W:-w}")
                .kafka()
                .properties())
        .isEqualTo(Map.of("a", value + "|${V}|w"));
  }

  @Test
  void aSecretFileLosesItsLastLineBreakAndIsNeverShown() throws IOException {
    Files.writeString(folder.resolve("secret"), "hunter2\r\n");

    assertThat(set("kafka.properties.a=${file:secret}").kafka().properties())
        .isEqualTo(Map.of("a", "hunter2"));
    assertThatThrownBy(() -> set("kafka.partitions=${file:secret}"))
        .hasMessageEndingWith("not \"***\".");
    assertThatThrownBy(() -> set("lake=${file:gone}"))
        .hasMessageEndingWith("gone, which does not exist.");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "kafka.registry_auth=me:hunter2",
        "kafka.registry=https://me:hunter2@registry",
        "kafka.properties.ssl.key.password=hunter2",
        "kafka.properties.sasl.jaas.config=Plain required username=\"me\" password=\"hunter2\";",
        "storage.s3={access_key: AKIA1, secret_key: hunter2}",
        "storage.azure.connection_string=AccountName=a;AccountKey=hunter2;",
        "storage.azure.sas_token=sv=1&sig=hunter%32",
        "bronze.orders.path=https://host/a.csv?X-Amz-Signature=hunter2&X-Amz-Expires=60",
        "export.x={table: bronze.orders, url: 'jdbc:postgresql://h/d?password=hunter2'}",
        "export.x={table: bronze.orders, url: 'jdbc:oracle:thin:me/hunter2@h'}",
        "export.x={table: bronze.orders, url: 'jdbc:x', password: hunter2}"
      })
  void credentialsAreKnownWhereverTheyStand(String override) throws IOException {
    Pipeline pipeline = set(override);

    assertThat(pipeline.secrets().hide("denied: hunter2")).isEqualTo("denied: ***");
    assertThat(pipeline.definitions().toString()).doesNotContain("hunter2");
  }

  @Test
  void ordinaryValuesAreNotSecrets() throws IOException {
    Pipeline pipeline =
        set(
            "lake=abfs://tables@acct.dfs.core.windows.net/x",
            "silver.t.latest.key=id",
            "kafka.properties.client.id=app");

    assertThat(pipeline.secrets().hide("tables id app")).isEqualTo("tables id app");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "kafka: {registry_auth: hunter2}",
        "kafka: {registry_auth: [hunter2]}",
        "kafka: {registry_auth:hunter2}",
        "kafka: {registry_auth: me,hunter2}",
        "kafka: {registry_auth: *hunter2}",
        "kafka: {registry_auth: !hunter2 }",
        "kafka: {registry_auth: \"hunter2}",
        "kafka: {registry_auth: \"${hunter2\"}",
        "lake: ftp://me:hunter2@host"
      })
  void noErrorShowsASecret(String yaml) {
    assertThatThrownBy(() -> Sample.with(yaml))
        .isInstanceOf(PipelineException.class)
        .hasMessageNotContaining("hunter2")
        .hasNoCause();
  }
}

package dev.medallion.pipeline.file;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.medallion.pipeline.BronzeTable;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.QueueSettings;
import dev.medallion.pipeline.Source;
import dev.medallion.pipeline.StorageSettings;
import java.net.URI;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NotificationsReaderTest {
  private static final String SQS = "https://sqs.eu-west-1.amazonaws.com/123456789012/landing";
  private static final String AZURE = "https://shop.queue.core.windows.net/landing";

  @Test
  void urlAloneListsEveryHour() {
    assertThat(queueOf(parse("s3://b/in", "'" + SQS + "'")))
        .isEqualTo(new QueueSettings(URI.create(SQS), Duration.ofHours(1)));
    assertThat(queueOf(parse("s3://b/in", "{queue: '" + SQS + "', list_every: 10 minutes}")))
        .isEqualTo(new QueueSettings(URI.create(SQS), Duration.ofMinutes(10)));
  }

  @Test
  void emptyUrlCountsAsLeftOutEvenForAFolder() {
    assertThat(queueOf(parse("landing", "''"))).isNull();
  }

  @Test
  void queueIsNoPartOfTheFingerprint() {
    assertThat(table(parse("s3://b/in", "'" + SQS + "'")).fingerprint())
        .isEqualTo(table(parse("s3://b/in", "null")).fingerprint());
  }

  @Test
  void tokenInTheUrlIsASecret() {
    Pipeline pipeline =
        parse("abfss://c@shop.dfs.core.windows.net/in", "'" + AZURE + "?sv=1&sig=hush'");

    assertThat(queueOf(pipeline)).hasToString(AZURE);
    assertThat(pipeline.secrets().hide("hush")).isEqualTo("***");
    assertThat(pipeline.definitions().values())
        .allSatisfy(text -> assertThat(pipeline.secrets().hide(text)).doesNotContain("hush"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "landing|" + SQS + "|a folder is watched without it. Leave it out",
        "https://example.org/a.csv|" + SQS + "|a web file is polled. Leave it out",
        "s3://b/in|"
            + AZURE
            + "?sig=hush|is in Azure, but \"path\" is in S3. Give the URL of an SQS",
        "wasbs://c@shop/in|"
            + SQS
            + "|is in AWS, but \"path\" is in Azure. Give the URL of a storage",
        "s3://b/in|arn:aws:sqs:eu-west-1:1:landing|must be the URL of an SQS queue, as in https://",
        "s3://b/in|https://me:hush@sqs.test/1/landing|must be the URL of an SQS queue",
        "wasbs://c@shop/in|https://shop.blob.core.windows.net/c?sig=hush|must be the URL of a storage",
        "wasbs://c@shop/in|https://shop.queue.core.windows.net?sig=hush|must be the URL of a storage"
      })
  void wrongQueueGetsOneLineWithTheFix(String path, String queue, String message) {
    assertThatThrownBy(() -> parse(path, "'" + queue + "'"))
        .hasMessageContaining(":1: bronze.t.notifications ")
        .hasMessageContaining(message)
        .hasMessageNotContaining("\n")
        .hasMessageNotContaining("hush");
  }

  @Test
  void identityStandsInPlaceOfAnyOtherCredential() {
    assertThat(azure("identity: workload, client_id: c1, account_key: ''"))
        .isEqualTo(
            new StorageSettings.Azure(
                null, null, null, null, StorageSettings.Azure.Identity.WORKLOAD, "c1"));
    assertThatThrownBy(() -> azure("identity: managed, sas_token: sig=hush"))
        .hasMessageEndingWith(
            "\"identity\" and \"sas_token\": each is a way to sign in. Leave one out.");
    assertThatThrownBy(() -> azure("client_id: c1"))
        .hasMessageEndingWith("client_id needs identity: managed or workload beside it.");
  }

  private static StorageSettings.Azure azure(String keys) {
    String yaml = "{name: p, bronze: {t: {path: in}}, storage: {azure: {%s}}}".formatted(keys);
    return PipelineFile.parse(yaml, Sample.FILE).storage().azure();
  }

  private static Pipeline parse(String path, String notifications) {
    return PipelineFile.parse(
        "{name: p, bronze: {t: {path: '%s', notifications: %s}}}".formatted(path, notifications),
        Sample.FILE);
  }

  private static BronzeTable table(Pipeline pipeline) {
    return pipeline.tables(BronzeTable.class).get(0);
  }

  private static QueueSettings queueOf(Pipeline pipeline) {
    return ((Source.Location) table(pipeline).source()).notifications();
  }
}

package dev.medallion.cli.run;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.embedded.EmbeddedBroker;
import dev.medallion.pipeline.KafkaSettings;
import dev.medallion.runtime.kafka.Cluster;
import dev.medallion.runtime.kafka.TopicSpec;
import dev.medallion.runtime.kafka.Waiting;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.MemberDescription;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EmbeddedClientsTest {
  private static final String GROUP = "former";

  @ParameterizedTest
  @ValueSource(
      strings = {
        "session.timeout.ms",
        "heartbeat.interval.ms",
        "consumer.session.timeout.ms",
        "group.protocol"
      })
  void choiceThatBearsOnTheSessionGetsNoLongValueBesideIt(String chosen) {
    KafkaSettings kafka = choosing(chosen, "7000");

    assertThat(EmbeddedClients.properties(kafka, 20))
        .containsOnlyKeys(chosen, "transaction.timeout.ms", "compression.type")
        .containsEntry(chosen, "7000");
  }

  @Test
  void onlyAPipelineOfFewTablesHasLargeBatches() {
    assertThat(EmbeddedClients.properties(KafkaSettings.EMBEDDED, 6))
        .containsEntry("batch.size", "1048576");
    assertThat(EmbeddedClients.properties(KafkaSettings.EMBEDDED, 7))
        .doesNotContainKey("batch.size");
  }

  @Test
  void usersLimitsOnBatchesStand() {
    assertThat(EmbeddedClients.properties(choosing("batch.size", "16384"), 3))
        .containsEntry("batch.size", "16384");
    assertThat(EmbeddedClients.properties(choosing("producer.buffer.memory", "800000"), 3))
        .doesNotContainKey("batch.size");
  }

  @Test
  void memberThatNeverLeftIsGoneAfterARestart(@TempDir Path folder) {
    Map<String, String> properties = EmbeddedClients.properties(KafkaSettings.EMBEDDED, 3);
    try (EmbeddedBroker broker = EmbeddedBroker.start(folder.resolve("kafka"));
        Cluster cluster = new Cluster(broker.bootstrap(), properties)) {
      joinAndStay(cluster);
    }

    try (EmbeddedBroker broker = EmbeddedBroker.start(folder.resolve("kafka"));
        Cluster cluster = new Cluster(broker.bootstrap(), properties)) {
      assertThat(members(cluster)).hasSize(1);

      EmbeddedClients.evictEarlierClients(cluster);

      assertThat(members(cluster)).isEmpty();
    }
  }

  private static KafkaSettings choosing(String property, String value) {
    return new KafkaSettings(null, null, null, 1, null, Map.of(property, value));
  }

  /** A member with a fixed id does not leave when it is closed, like one that is killed. */
  private static void joinAndStay(Cluster cluster) {
    cluster.create(List.of(TopicSpec.log("rows", 1, null)));
    try (KafkaConsumer<byte[], byte[]> member =
        cluster.consumer(
            Map.of(
                "group.id", GROUP, "group.instance.id", "only", "auto.offset.reset", "earliest"))) {
      member.subscribe(List.of("rows"));
      Waiting.until(
          "the member to join",
          Cluster.PATIENCE,
          () -> member.poll(Duration.ofMillis(50)).isEmpty() && !member.assignment().isEmpty());
    }
  }

  private static List<MemberDescription> members(Cluster cluster) {
    return List.copyOf(
        cluster
            .await("describe", cluster.admin().describeConsumerGroups(List.of(GROUP)).all())
            .get(GROUP)
            .members());
  }
}

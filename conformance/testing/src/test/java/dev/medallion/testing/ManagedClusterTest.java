package dev.medallion.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.kafka.Cluster;
import dev.medallion.runtime.kafka.TopicRegistry;
import dev.medallion.runtime.kafka.Waiting;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.config.ConfigResource;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Topics on a real broker whose policy refuses some settings. */
class ManagedClusterTest {
  private static final String LARGEST = "max.message.bytes";
  private static TestCluster kafka;

  private final List<String> notices = new ArrayList<>();
  @TempDir Path folder;

  @BeforeAll
  static void start() {
    Map<String, String> broker = new HashMap<>(ManagedPolicy.BROKER);
    broker.put("log.retention.bytes", "5000000000");
    kafka = new TestCluster(broker);
  }

  @AfterAll
  static void stop() {
    kafka.close();
  }

  @Test
  void recordSizeFallsToTheLimitThatConfluentCloudStates() {
    Deployment deployment = deploy("confluent", "");

    for (String topic : List.of("catalog", "ledger", "raw.words", "meta.quarantine")) {
      assertThat(setting("confluent." + topic, LARGEST)).isEqualTo("8388608");
    }
    assertThat(setting("confluent.raw.words", "segment.bytes")).isEqualTo("268435456");
    assertThat(deployment.topics().limit("confluent.raw.words").bytes())
        .isBetween(8_370_000, 8_388_608);
    assertThat(notices).isEmpty();
  }

  @Test
  void tableRunsOnMskWhichAlsoRefusesTheSegmentSize() {
    Words words = new Words(deploy("msk", ""));
    words.publish("one", "two");
    words.count(folder);

    assertThat(kafka.rows("msk.gold.total")).containsExactly(Map.of("n", 2L));
    for (String topic : List.of("msk.gold.total-state-changelog", TopicRegistry.TOPIC)) {
      assertThat(setting(topic, LARGEST)).isEqualTo("8388608");
      assertThat(setting(topic, "cleanup.policy")).isEqualTo("compact");
    }
    assertThat(setting("msk.raw.words", "retention.ms")).isEqualTo("-1");
  }

  @Test
  void refusedPropertyOfTheUsersIsAnErrorThatNamesIt() {
    assertThatThrownBy(() -> deploy("confluent2", "topic_properties: {max.message.bytes: 9000000}"))
        .hasMessageContainingAll(
            "refused to create topic confluent2.catalog",
            "max limit of 8388608",
            "In kafka.topic_properties, give max.message.bytes a value");
  }

  @Test
  void shorterRetentionIsLeftToTheUserAndACapOnSizeIsAWarning() {
    String outside = "bootstrap: '" + kafka.bootstrap() + "'";
    assertThatThrownBy(() -> deploy("brief", outside)).hasMessageContaining("give retention.ms");

    deploy("brief", outside + ", topic_properties: {retention.ms: default, replication.factor: 1}");

    assertThat(setting("brief.raw.words", "retention.ms")).isEqualTo("604800000");
    assertThat(notices)
        .singleElement()
        .asString()
        .contains("drops the oldest rows", "past 5000000000 bytes", "retention.bytes");
  }

  @Test
  void existingTopicsFollowThePropertiesAndARefusedChangeIsAWarning() {
    deploy("msk2", "");
    Deployment changed =
        deploy(
            "msk2",
            "retention: 1 hour, topic_properties: {max.message.bytes: 2000000, segment.ms: 600000}");

    assertThat(changed.topics().limit("msk2.raw.words").bytes()).isBetween(1_990_000, 2_000_000);
    Waiting.until(
        "the new settings",
        Cluster.PATIENCE,
        () ->
            setting("msk2.raw.words", LARGEST).equals("2000000")
                && setting("msk2.raw.words", "retention.ms").equals("3600000"));
    assertThat(notices)
        .singleElement()
        .asString()
        .contains("refused to set segment.ms to 600000 on topic msk2.", "It stays 604800000.");
  }

  @Test
  void oneReplicaIsAWarningOnAnOutsideBroker() {
    deploy("single", "bootstrap: '" + kafka.bootstrap() + "'");

    assertThat(notices)
        .singleElement()
        .asString()
        .contains("only 1 replica of topic single.bronze.words and", "replication.factor: 1");
  }

  private Deployment deploy(String name, String section) {
    return kafka.deploy(
        CountingStep.pipeline(name, folder, section), (level, message) -> notices.add(message));
  }

  private static String setting(String topic, String name) {
    ConfigResource resource = new ConfigResource(ConfigResource.Type.TOPIC, topic);
    Cluster cluster = kafka.cluster();
    return cluster
        .await("describe", cluster.admin().describeConfigs(List.of(resource)).all())
        .get(resource)
        .get(name)
        .value();
  }
}

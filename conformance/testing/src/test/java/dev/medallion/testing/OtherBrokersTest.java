package dev.medallion.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.catalog.Revision;
import dev.medallion.runtime.kafka.Cluster;
import dev.medallion.runtime.kafka.TopicSpec;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.message.ApiVersionsResponseData;
import org.apache.kafka.common.message.CreateTopicsRequestData;
import org.apache.kafka.common.message.CreateTopicsResponseData;
import org.apache.kafka.common.message.DeleteTopicsResponseData;
import org.apache.kafka.common.message.DescribeClusterResponseData;
import org.apache.kafka.common.message.MetadataResponseData;
import org.apache.kafka.common.message.MetadataResponseData.MetadataResponseTopic;
import org.apache.kafka.common.protocol.ApiKeys;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Brokers that are behind, old or many, as a proxy makes the real one seem. */
class OtherBrokersTest {
  private final TestCluster kafka = TestCluster.shared();
  @TempDir Path folder;

  @Test
  void tableRunsThoughMostBrokersDoNotKnowItsTopicsYet() throws IOException {
    try (KafkaProxy proxy =
            new KafkaProxy(kafka, new StaleBrokers(topic -> topic.startsWith("stale.")));
        Cluster cluster = new Cluster(proxy.bootstrap(), Map.of())) {
      Words words = new Words(deploy("stale", cluster));
      words.publish("one", "two", "three");
      words.count(folder);
    }

    assertThat(kafka.rows("stale.gold.total")).containsExactly(Map.of("n", 3L));
  }

  @Test
  void topicThatAnotherServiceHasJustMadeIsNotTakenForDeleted() throws IOException {
    String id = deploy("young", kafka.cluster()).topics().id("young.raw.words");

    try (KafkaProxy proxy = new KafkaProxy(kafka, new StaleBrokers("young.raw.words"::equals));
        Cluster cluster = new Cluster(proxy.bootstrap(), Map.of())) {
      assertThat(deploy("young", cluster).topics().id("young.raw.words")).isEqualTo(id);
      for (int listing = 0; listing < 3; listing++) {
        assertThat(cluster.topicIds()).containsEntry("young.raw.words", id);
      }
    }
  }

  @Test
  void deletedTopicIsMadeAgainThoughABrokerStillListsIt() throws IOException {
    List<TopicSpec> topic = List.of(TopicSpec.log("made-twice", 1, null));
    String first = kafka.cluster().create(topic).get("made-twice");
    AtomicInteger staleListings = new AtomicInteger();
    KafkaProxy.Edit behind =
        (client, request, answer) -> {
          if (answer instanceof DeleteTopicsResponseData) {
            staleListings.set(2);
          } else if (answer instanceof MetadataResponseData listing
              && staleListings.getAndDecrement() > 0) {
            listing.topics().remove(listing.topics().find("made-twice"));
            listing
                .topics()
                .add(
                    new MetadataResponseTopic()
                        .setName("made-twice")
                        .setTopicId(Uuid.fromString(first)));
          }
        };

    try (KafkaProxy proxy = new KafkaProxy(kafka, behind);
        Cluster cluster = new Cluster(proxy.bootstrap(), Map.of())) {
      cluster.delete(List.of("made-twice"));
      String second = cluster.create(topic).get("made-twice");

      assertThat(second).isNotEqualTo(first);
      assertThat(kafka.cluster().topicIds()).containsEntry("made-twice", second);
    }
  }

  @Test
  void brokerWithoutTopicIdsIsRefusedBeforeAnythingIsMade() throws IOException {
    // Ids came with version 10 of this request, in Kafka 2.8.
    KafkaProxy.Edit old =
        (client, request, answer) -> {
          if (answer instanceof ApiVersionsResponseData versions) {
            versions.apiKeys().find(ApiKeys.METADATA.id).setMaxVersion((short) 9);
          }
        };
    try (KafkaProxy proxy = new KafkaProxy(kafka, old);
        Cluster cluster = new Cluster(proxy.bootstrap(), Map.of())) {
      assertThatThrownBy(() -> deploy("old", cluster))
          .hasMessageContainingAll("gives its topics no ids", "kafka.bootstrap", "2.8");
    }

    assertThat(kafka.cluster().topicIds()).doesNotContainKey("old.catalog");
  }

  @Test
  void replicasAreThreeOrAsManyAsFitButNeverFewerThanTheDefault() throws IOException {
    assertThat(replicasAskedFor("default-of-1", 1)).containsExactly(3, 2, -1);
    assertThat(replicasAskedFor("default-of-4", 4)).containsExactly(-1);
  }

  /** Of a cluster that seems to have two brokers. -1 is its default. */
  private List<Integer> replicasAskedFor(String topic, int usual) throws IOException {
    List<Integer> asked = new CopyOnWriteArrayList<>();
    KafkaProxy.Edit larger =
        (client, request, answer) -> {
          if (answer instanceof DescribeClusterResponseData described) {
            described
                .brokers()
                .add(described.brokers().iterator().next().duplicate().setBrokerId(2));
          } else if (request instanceof CreateTopicsRequestData create && !create.validateOnly()) {
            create.topics().forEach(each -> asked.add((int) each.replicationFactor()));
          } else if (answer instanceof CreateTopicsResponseData dryRun) {
            dryRun.topics().forEach(each -> each.setReplicationFactor((short) usual));
          }
        };
    try (KafkaProxy proxy = new KafkaProxy(kafka, larger);
        Cluster cluster = new Cluster(proxy.bootstrap(), Map.of())) {
      assertThat(cluster.create(List.of(TopicSpec.log(topic, 1, null)))).containsKey(topic);
    }
    return asked;
  }

  private Deployment deploy(String name, Cluster cluster) {
    return Deployment.open(
        CountingStep.pipeline(name, folder, "bootstrap: '" + cluster.bootstrap() + "'"),
        cluster,
        kafka.registry(),
        Revision.STRICT,
        (level, message) -> {});
  }
}

package dev.medallion.watcher.topic;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.pipeline.Layer;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.kafka.Cluster;
import dev.medallion.runtime.kafka.TopicSpec;
import dev.medallion.testing.KafkaProxy;
import dev.medallion.testing.StaleBrokers;
import dev.medallion.testing.TestCluster;
import dev.medallion.watcher.ledger.TopicEntry;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class TopicCursorTest {
  private static final String TOPIC = "young-source";

  @Test
  void sourceThatABrokerDoesNotKnowYetIsNotTakenForDeleted() throws IOException {
    TestCluster kafka = TestCluster.shared();
    String id = kafka.cluster().create(List.of(TopicSpec.log(TOPIC, 1, null))).get(TOPIC);
    TableName table = new TableName(Layer.BRONZE, "events");

    try (KafkaProxy proxy = new KafkaProxy(kafka, new StaleBrokers(TOPIC::equals));
        Cluster cluster = new Cluster(proxy.bootstrap(), Map.of());
        TopicCursor cursor = new TopicCursor(cluster, table, TOPIC, new TopicEntry(id, Map.of()))) {
      assertThat(cursor.refresh()).isTrue();
      assertThat(cursor.ends()).isEqualTo(Map.of(0, 0L));
    }
  }
}

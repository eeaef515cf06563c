package dev.medallion.embedded;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.medallion.runtime.kafka.Cluster;
import dev.medallion.runtime.kafka.TopicReader;
import dev.medallion.runtime.kafka.TopicSpec;
import dev.medallion.schemas.MedallionException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import kafka.raft.KafkaRaftManager;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.raft.ExpirationService;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EmbeddedBrokerTest {
  private static final String TOPIC = "rows";

  @TempDir Path folder;

  @Test
  void topicsAndRecordsOutliveARestartOfABrokerThatWasOnceHalfMade() throws IOException {
    Path data = folder.resolve("kafka");
    Files.writeString(
        Files.createDirectories(folder.resolve("kafka.new")).resolve("meta.properties"), "cut");
    String id;
    try (EmbeddedBroker broker = EmbeddedBroker.start(data);
        Cluster cluster = new Cluster(broker.bootstrap(), Map.of())) {
      assertThat(broker.bootstrap()).startsWith("127.0.0.1:");
      id = cluster.create(List.of(TopicSpec.log(TOPIC, 1, null))).get(TOPIC);
      try (KafkaProducer<byte[], byte[]> producer = cluster.producer(Map.of())) {
        cluster.await("send", producer.send(new ProducerRecord<>(TOPIC, "kept".getBytes(UTF_8))));
      }
    }

    List<String> values = new ArrayList<>();
    try (EmbeddedBroker broker = EmbeddedBroker.start(data);
        Cluster cluster = new Cluster(broker.bootstrap(), Map.of());
        TopicReader reader = new TopicReader(cluster, TOPIC)) {
      assertThat(cluster.topicIds()).containsEntry(TOPIC, id);
      reader.catchUp(record -> values.add(new String(record.value(), UTF_8)));
    }
    assertThat(values).containsExactly("kept");
  }

  @Test
  void raftManagerStillHasTheFieldThatShortensAShutdown() throws NoSuchFieldException {
    assertThat(KafkaRaftManager.class.getDeclaredField(RaftReaper.FIELD).getType())
        .isAssignableTo(ExpirationService.class);
    assertThat(RaftReaper.keepAwake("another kind of manager")).isFalse();
  }

  @Test
  void wrongPropertyIsOneLineThatNamesIt() {
    Path data = folder.resolve("kafka");

    assertThatThrownBy(
            () ->
                EmbeddedBroker.start(
                    data, EmbeddedBroker.Address.FREE_LOOPBACK_PORT, Map.of("num.io.threads", "x")))
        .isInstanceOf(MedallionException.class)
        .hasMessageContainingAll("could not start in " + data, "num.io.threads");
  }

  @Test
  void requestsMayBeLargerThanTheLargestRecord() {
    assertThat(BrokerSettings.forTopics(Map.of("max.message.bytes", "200000000")))
        .isEqualTo(Map.of("socket.request.max.bytes", "304857600"));
    assertThat(BrokerSettings.forTopics(Map.of("max.message.bytes", "default"))).isEmpty();
  }
}

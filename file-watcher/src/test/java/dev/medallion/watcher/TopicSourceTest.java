package dev.medallion.watcher;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.medallion.runtime.kafka.Cluster;
import dev.medallion.runtime.kafka.TopicSpec;
import dev.medallion.runtime.meta.MetaTables;
import dev.medallion.testing.TestCluster;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TopicSourceTest {
  private final String topic = "events-" + UUID.randomUUID();
  private final Cluster cluster = TestCluster.shared().cluster();
  private Landing landing;

  @BeforeEach
  void deploy(@TempDir Path folder) {
    landing = new Landing(folder, "events: {topic: " + topic + "}");
  }

  @Test
  void everyPartitionLoadsOnceAndABadRecordIsQuarantined() {
    create(2);
    send(0, "{\"id\": 1}", "not json", "{\"schema\": null, \"payload\": {\"id\": 2}}");
    send(1, "{\"id\": 3}");
    assertThat(landing.loadOnce().rows()).isEqualTo(3);
    send(1, "{\"id\": 4}");
    assertThat(landing.loadOnce().rows()).isEqualTo(1);

    assertThat(landing.rows("events", "id", "_source_file", "_source_row"))
        .map(row -> row.replace(topic, "t"))
        .containsExactlyInAnyOrder("1 t/0 1", "2 t/0 3", "3 t/1 1", "4 t/1 2");
    assertThat(landing.meta(MetaTables.QUARANTINE, "table_name", "reason", "_source_row"))
        .containsExactly("bronze.events corrupt_record 2");
    assertThat(landing.notices).singleElement().asString().contains("offset 1", "not valid JSON");
  }

  @Test
  void recordThatTheReaderRefusesDoesNotTakeItsBatchAlong() {
    create(1);
    String tooWide =
        IntStream.range(0, 5001)
            .mapToObj(i -> "\"c" + i + "\": 1")
            .collect(Collectors.joining(",", "{", "}"));
    send(0, "{\"id\": 1}", tooWide, "{\"id\": 2}");

    landing.loadOnce();

    assertThat(landing.rows("events", "id")).containsExactly("1", "2");
    assertThat(landing.meta(MetaTables.QUARANTINE, "detail"))
        .singleElement()
        .asString()
        .contains("columns");
  }

  @Test
  void runningWatcherWaitsForTheTopicAndReadsAvroBesideJson() {
    String schema = "{'type':'record','name':'E','fields':[{'name':'id','type':'int'}]}";
    int id = landing.kafka.registry().register(topic + "-value", schema.replace('\'', '"'));
    try (Landing.Running running = landing.run()) {
      landing.awaitNotice("does not exist yet");
      create(1);
      send(0, Stream.of(ByteBuffer.allocate(6).put((byte) 0).putInt(id).put((byte) 14).array()));
      landing.awaitRows("events", 1);
      send(0, "{\"id\": 8}");
      landing.awaitRows("events", 2);
      assertThat(running.watcher().trouble()).isEmpty();
    }

    assertThat(landing.rows("events", "id")).containsExactly("7", "8");
  }

  @Test
  void avroThatNamesItsSchemaInAHeaderLoads() {
    String schema = "{'type':'record','name':'H','fields':[{'name':'id','type':'int'}]}";
    int id = landing.kafka.registry().register(topic + "-value", schema.replace('\'', '"'));
    create(1);
    ProducerRecord<byte[], byte[]> record = new ProducerRecord<>(topic, new byte[] {14});
    record.headers().add("__value_schema_id", ByteBuffer.allocate(5).putInt(1, id).array());
    try (KafkaProducer<byte[], byte[]> producer = cluster.producer(Map.of())) {
      cluster.await("send", producer.send(record));
    }

    landing.loadOnce();

    assertThat(landing.rows("events", "id")).containsExactly("7");
  }

  @Test
  void lostOffsetsStopTheSource() {
    create(1);
    send(0, "{\"id\": 1}");
    landing.loadOnce();
    send(0, "{\"id\": 2}", "{\"id\": 3}");
    cluster.await(
        "delete records",
        cluster
            .admin()
            .deleteRecords(Map.of(new TopicPartition(topic, 0), RecordsToDelete.beforeOffset(2)))
            .all());

    assertThatThrownBy(landing::loadOnce)
        .hasMessageContainingAll("no longer has offset 1 of partition 0", "reset --yes");
  }

  @Test
  void recreatedTopicStopsTheSource() {
    create(1);
    send(0, "{\"id\": 1}");
    landing.loadOnce();
    cluster.delete(List.of(topic));
    Landing.eventually("the deletion", () -> !cluster.topicIds().containsKey(topic));
    create(1);
    send(0, "{\"id\": 2}", "{\"id\": 3}");

    assertThatThrownBy(landing::loadOnce).hasMessageContaining("deleted or re-created");
    assertThat(landing.rows("events", "id")).containsExactly("1");
  }

  private void create(int partitions) {
    cluster.create(List.of(TopicSpec.log(topic, partitions, null)));
  }

  private void send(int partition, String... values) {
    send(partition, Arrays.stream(values).map(value -> value.getBytes(UTF_8)));
  }

  private void send(int partition, Stream<byte[]> values) {
    try (KafkaProducer<byte[], byte[]> producer = cluster.producer(Map.of())) {
      var sent =
          values
              .map(value -> producer.send(new ProducerRecord<>(topic, partition, null, value)))
              .toList();
      producer.flush();
      sent.forEach(each -> cluster.await("send", each));
    }
  }
}

package dev.medallion.watcher;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.runtime.kafka.Cluster;
import dev.medallion.runtime.kafka.TopicSpec;
import dev.medallion.runtime.meta.MetaTables;
import dev.medallion.testing.TestCluster;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Rows that {@code limits.row_size} allows, and Kafka does not. */
class LargeRowTest {
  private static final String FILES = "notes: {path: landing}";
  private static final String LARGE = "x".repeat(1_500_000);

  @TempDir Path folder;

  @Test
  void fileIsRefusedWholeAndLoadsOnceTheLimitIsRaised() throws IOException {
    Landing landing = new Landing(folder, FILES);
    landing.define(FILES, "topic_properties: {max.message.bytes: 1000000}");
    landing.write("landing/a.csv", "id,note\n1,short\n2," + LARGE + "\n");
    landing.write("landing/b.json", "{\"id\": 3, \"note\": \"" + LARGE + "\"}\n");
    landing.write("landing/c.csv", "id,note\n4," + "x".repeat(900_000) + "\n");

    landing.loadOnce();

    assertThat(landing.files())
        .containsExactlyInAnyOrder("a.csv refused 0", "b.json refused 0", "c.csv loaded 1");
    assertThat(landing.notices)
        .hasSize(2)
        .allMatch(notice -> notice.contains("Raise max.message.bytes in kafka.topic_properties"));
    assertThat(landing.notices.get(0)).contains("a.csv was refused: row 2");

    landing.define(FILES, "topic_properties: {max.message.bytes: 2000000}");
    landing.loadOnce();

    assertThat(landing.rows("notes", "id")).containsExactlyInAnyOrder("1", "2", "3", "4");
  }

  @Test
  void usersLimitOnRequestsIsNamedWhenItIsTheTightest() throws IOException {
    Landing landing = new Landing(folder, FILES);
    landing.define(FILES, "properties: {max.request.size: 1000000}");
    landing.write("landing/a.csv", "id,note\n1," + LARGE + "\n");

    landing.loadOnce();

    assertThat(landing.notices)
        .singleElement()
        .asString()
        .contains("Raise max.request.size in kafka.properties");
  }

  @Test
  void recordOfATopicIsQuarantinedAndThoseAfterItLoad() {
    String bronze = "notes: {topic: large-notes}";
    Landing landing = new Landing(folder, bronze);
    landing.define(bronze, "topic_properties: {max.message.bytes: 1000000}");
    Cluster cluster = TestCluster.shared().cluster();
    cluster.create(List.of(TopicSpec.log("large-notes", 1, null)));
    try (KafkaProducer<byte[], byte[]> producer = cluster.producer(Map.of("linger.ms", 0))) {
      for (String value : List.of("{\"id\":1}", "{\"n\":\"" + LARGE + "\"}", "{\"id\":3}")) {
        cluster.await(
            "send", producer.send(new ProducerRecord<>("large-notes", value.getBytes(UTF_8))));
      }
    }

    assertThat(landing.loadOnce().rows()).isEqualTo(2);

    assertThat(landing.rows("notes", "id")).containsExactly("1", "3");
    assertThat(landing.meta(MetaTables.QUARANTINE, "_source_file", "_source_row", "detail"))
        .singleElement()
        .asString()
        .contains("large-notes/0 2 row_data has only the start", "Raise max.message.bytes");
  }
}

package dev.medallion.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.file.PipelineFile;
import dev.medallion.runtime.catalog.Revision;
import dev.medallion.runtime.catalog.Topics;
import dev.medallion.runtime.kafka.Cluster;
import dev.medallion.runtime.provision.Provisioner;
import java.nio.file.Path;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;

/** In each pipeline, source b has rows and is then renamed to c, which has none. */
class EmptySourceTest {
  private static final AtomicInteger PIPELINES = new AtomicInteger();
  private static final String COPY = "bronze: {%1$s: {path: x}}\nsilver: {s: {from: bronze.%1$s}}";
  private static final String UNION =
      "bronze: {a: {path: a}, %s: {path: x}}\nsilver: {s: {from: [bronze.a, bronze.%1$s]}}";
  private static final TableName SILVER = TableName.parse("silver.s").orElseThrow();
  private static final TableName GOLD = TableName.parse("gold.g").orElseThrow();

  private final Cluster cluster = TestCluster.shared().cluster();
  private final String name = "renamed" + PIPELINES.incrementAndGet();

  @Test
  void replayBelowARenamedSourceIsRefusedUnlessAllowed() {
    load(COPY, "raw.b", "bronze.b", "silver.s");

    assertThatThrownBy(() -> provision(COPY, "c", replay(SILVER)))
        .isInstanceOf(PipelineException.class)
        .hasMessageContainingAll(
            "take rows from silver.s, because bronze.c above it has loaded none",
            "came from bronze.b",
            "old name",
            "--table silver.s --allow-empty");
    assertThat(cluster.topicIds()).doesNotContainKeys(name + ".raw.c", name + ".silver.s.g2");
    Revision allowed = new Revision(Set.of(SILVER), false, true);
    assertThat(provision(COPY, "c", allowed).generation(SILVER)).isEqualTo(2);
  }

  @Test
  void unionKeepsItsRowsButMayGainAnIdleSourceOrLeaveOneOutOnPurpose() {
    load(UNION, "raw.a", "raw.b", "bronze.a", "bronze.b", "silver.s");
    assertRefused(UNION, replay(SILVER), "silver.s");

    String three =
        "bronze: {a: {path: a}, b: {path: b}, idle: {path: i}}\n"
            + "silver: {s: {from: [bronze.idle, %s]}}";
    provision(three, "bronze.a, bronze.b", replay(SILVER));
    write("silver.s.g2");
    assertThat(provision(three, "bronze.a", replay(SILVER)).generation(SILVER)).isEqualTo(3);
  }

  @Test
  void oldRowsThatWereKeptAreRememberedByTheGroupsOffsets() {
    load(UNION, "raw.a", "raw.b", "bronze.a", "bronze.b", "silver.s");
    Map<TopicPartition, OffsetAndMetadata> read =
        Map.of(new TopicPartition(name + ".bronze.b", 0), new OffsetAndMetadata(1));
    cluster.await(
        "commit", cluster.admin().alterConsumerGroupOffsets(name + ".silver.s", read).all());
    provision(UNION, "c", new Revision(Set.of(), true));

    assertRefused(UNION, replay(SILVER), "silver.s");
  }

  @Test
  void joinThroughATableThatIsRenamedTooIsRefused() {
    String joined =
        """
        bronze: {a: {path: a}, %1$s: {path: x}}
        silver: {of_%1$s: {from: bronze.%1$s, latest: {key: id}}}
        gold: {g: {from: bronze.a, join: [{table: silver.of_%1$s, match: [id]}], measures: {n: count(*)}}}""";
    load(joined, "raw.a", "raw.b", "bronze.a", "bronze.b", "silver.of_b", "gold.g");

    assertRefused(joined, replay(GOLD), "gold.g");
  }

  @Test
  void rebuildThatARunStartsByItselfIsRefused() {
    String queried = "bronze: {%1$s: {path: x}}\ngold: {g: {sql: select * from bronze.%1$s}}";
    load(queried, "raw.b", "bronze.b");

    assertRefused(queried, Revision.STRICT, "gold.g");
  }

  @Test
  void tableWithNoRowsHasNoneToLose() {
    load(COPY, "raw.b", "bronze.b");

    assertThat(provision(COPY, "c", Revision.STRICT).generation(SILVER)).isEqualTo(2);
  }

  private void assertRefused(String tables, Revision revision, String table) {
    assertThatThrownBy(() -> provision(tables, "c", revision))
        .hasMessageContainingAll("take rows from " + table, "bronze.c above", "from bronze.b");
  }

  private static Revision replay(TableName table) {
    return new Revision(Set.of(table), false);
  }

  private void load(String tables, String... topics) {
    provision(tables, "b", Revision.STRICT);
    write(topics);
  }

  private void write(String... topics) {
    try (KafkaProducer<byte[], byte[]> producer = cluster.producer(Map.of("linger.ms", 0))) {
      for (String topic : topics) {
        cluster.await("send", producer.send(new ProducerRecord<>(name + "." + topic, new byte[1])));
      }
    }
  }

  private Topics provision(String tables, String source, Revision revision) {
    Pipeline pipeline =
        PipelineFile.parse("name: " + name + "\n" + tables.formatted(source), Path.of("p.yaml"));
    return new Provisioner(pipeline, cluster).provision(revision);
  }
}

package dev.medallion.conformance.reliability;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.conformance.Product;
import dev.medallion.runtime.kafka.Cluster;
import dev.medallion.runtime.kafka.Waiting;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ThreeBrokersIT {
  private static final Duration LONG = Duration.ofMinutes(3);
  private static final TopicPartition RAW = new TopicPartition("crashes.raw.events", 0);
  private static final int FILES = 4;
  private static final int ROWS = 40_000;

  @Test
  void tablesEqualTheBatchAnswerThoughALeaderIsKilledInMidLoad(
      @TempDir Path folder, @TempDir Path data) throws Exception {
    try (ThreeBrokers brokers = new ThreeBrokers()) {
      brokers.start(data);
      GrowingInput input = new GrowingInput(folder, 3);
      for (int file = 0; file < FILES; file++) {
        input.addFile(ROWS, file == 2);
      }
      Product product =
          new Product(
              folder,
              Map.of(),
              "--set=kafka.bootstrap=" + brokers.bootstrap(),
              "--set=kafka.partitions=2");
      Path log = folder.resolve("output.log");

      try (Cluster cluster = new Cluster(brokers.bootstrap(), Map.of())) {
        Waiting.until(
            "three brokers",
            LONG,
            () -> cluster.await("list", cluster.admin().describeCluster().nodes()).size() == 3);
        Process run = product.start(log, "run", "--once");
        try {
          Waiting.until("the topics", LONG, () -> cluster.topicIds().containsKey(RAW.topic()));
          int leader = describe(cluster, RAW.topic()).partitions().get(0).leader().id();
          Waiting.until(
              "rows to reach silver, with more to come",
              LONG,
              () -> !run.isAlive() || hasRows(cluster, "crashes.silver.events"));
          assertThat(run.isAlive()).as(Files.readString(log)).isTrue();
          brokers.kill(leader);

          assertThat(run.waitFor(LONG.toSeconds(), TimeUnit.SECONDS)).isTrue();
          assertThat(run.exitValue()).as(Files.readString(log)).isZero();
        } finally {
          run.destroyForcibly().onExit().join();
        }

        input.assertTablesEqualBatch();
        assertThat(Files.readString(log)).doesNotContain("replica");
        assertThat(cluster.topicIds().keySet())
            .contains("_medallion_schemas")
            .anyMatch(topic -> topic.endsWith("-changelog"))
            .flatExtracting(topic -> describe(cluster, topic).partitions())
            .allSatisfy(partition -> assertThat(partition.replicas()).hasSize(3));
      }
    }
  }

  private static boolean hasRows(Cluster cluster, String topic) {
    TopicPartition first = new TopicPartition(topic, 0);
    return cluster.ends(List.of(first)).get(first) > 100;
  }

  private static TopicDescription describe(Cluster cluster, String topic) {
    List<String> topics = List.of(topic);
    return cluster
        .await("describe", topics, () -> cluster.admin().describeTopics(topics).allTopicNames())
        .get(topic);
  }
}

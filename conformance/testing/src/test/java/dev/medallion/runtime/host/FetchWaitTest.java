package dev.medallion.runtime.host;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.runtime.kafka.Cluster;
import dev.medallion.runtime.kafka.TopicSpec;
import dev.medallion.testing.TestCluster;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

class FetchWaitTest {
  private final Cluster cluster = TestCluster.shared().cluster();

  @Test
  void runningConsumerTakesTheNewWait() {
    TopicPartition empty = new TopicPartition("fetch-wait", 0);
    cluster.create(List.of(TopicSpec.log(empty.topic(), 1, null)));
    Map<String, Object> neverAnswered =
        Map.of("fetch.max.wait.ms", 600_000, "request.timeout.ms", 900_000);
    try (KafkaConsumer<byte[], byte[]> consumer = cluster.consumer(neverAnswered)) {
      consumer.assign(List.of(empty));
      consumer.seek(empty, 0);

      FetchWait.of(consumer).orElseThrow().set(Duration.ofMillis(1));

      for (int poll = 0; poll < 3000 && fetchesAnswered(consumer) < 3; poll++) {
        consumer.poll(Duration.ofMillis(10));
      }
      assertThat(fetchesAnswered(consumer)).isGreaterThanOrEqualTo(3);
    }
  }

  @Test
  void consumerThatIsBuiltDifferentlyKeepsItsWait() {
    record Client(@Nullable Object delegate) {}
    record Delegate(Object fetcher) {}
    record Fetcher(Object fetchConfig) {}
    record Unwritable(int maxWaitMs) {}
    record Retyped(Duration maxWaitMs) {}

    assertThat(FetchWait.of(new Client(null))).isEmpty();
    for (Object config : List.of(new Object(), new Unwritable(1), new Retyped(Duration.ZERO))) {
      assertThat(FetchWait.of(new Client(new Delegate(new Fetcher(config))))).isEmpty();
    }
  }

  private static double fetchesAnswered(KafkaConsumer<?, ?> consumer) {
    return consumer.metrics().values().stream()
        .filter(metric -> metric.metricName().name().equals("fetch-total"))
        .mapToDouble(metric -> (Double) metric.metricValue())
        .sum();
  }
}

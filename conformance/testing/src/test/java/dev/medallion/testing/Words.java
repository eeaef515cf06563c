package dev.medallion.testing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.host.Backlog;
import dev.medallion.runtime.host.Copy;
import dev.medallion.runtime.host.TableKeeper;
import dev.medallion.runtime.kafka.Waiting;
import dev.medallion.runtime.stream.TablePlan;
import dev.medallion.schemas.wire.Envelope;
import dev.medallion.schemas.wire.RowCodec;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;

/** Feeds and runs a deployment of {@link CountingStep#pipeline}. */
record Words(Deployment deployment) {
  void publish(String... words) {
    String topic = deployment.pipeline().name() + ".bronze.words";
    RowCodec codec = deployment.schemas().register(topic, CountingStep.WORDS);
    try (KafkaProducer<byte[], byte[]> producer =
        deployment.cluster().producer(Map.of("linger.ms", 0))) {
      for (String word : words) {
        byte[] record = codec.encode(Envelope.PLAIN, new Object[] {word});
        deployment.cluster().await("send", producer.send(new ProducerRecord<>(topic, record)));
      }
    }
  }

  void count(Path stores) {
    assertThat(run(CountingStep.plan(deployment.pipeline().named("gold.total"), "stop"), stores))
        .isEmpty();
  }

  /** Runs a table, with no fault, until it has caught up or stopped. Returns why it stopped. */
  Optional<String> run(TablePlan plan, Path stores) {
    try (TableKeeper keeper = new TableKeeper(deployment, plan, new Copy("test", stores));
        Backlog backlog = new Backlog(deployment, plan.table())) {
      Waiting.until(
          "the table",
          Duration.ofSeconds(90),
          () -> {
            keeper.tend();
            assertThat(keeper.fault()).isEmpty();
            return keeper.stopReason().isPresent() || (keeper.isReady() && backlog.isCommitted());
          });
      return keeper.stopReason();
    }
  }
}

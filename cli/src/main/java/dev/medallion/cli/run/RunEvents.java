package dev.medallion.cli.run;

import dev.medallion.runtime.kafka.Cluster;
import dev.medallion.runtime.Deployment;
import java.time.Duration;
import org.apache.kafka.common.KafkaException;
import java.util.Map;
import dev.medallion.runtime.Notices;
import org.apache.kafka.clients.producer.KafkaProducer;

/** Records the run itself in meta.events. */
final class RunEvents {
  private RunEvents() {}

  static void record(Deployment deployment, Notices.Level level, String message) {
    Cluster cluster = deployment.cluster();
    KafkaProducer<byte[], byte[]> producer = cluster.producer(Map.of("linger.ms", 0));
    try {
      cluster.await(
          "record an event", producer.send(deployment.metaRecords().event(level, null, message)));
    } catch (KafkaException e) {
      throw cluster.failure("record an event", e);
    } finally {
      producer.close(Duration.ZERO);
    }
  }
}

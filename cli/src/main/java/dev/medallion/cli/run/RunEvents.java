package dev.medallion.cli.run;

import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.Notices;
import dev.medallion.runtime.kafka.Cluster;
import java.time.Duration;
import java.util.Map;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.common.KafkaException;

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

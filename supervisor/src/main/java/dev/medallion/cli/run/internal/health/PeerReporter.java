package dev.medallion.cli.run.internal.health;

import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.internal.health.FaultReport;
import dev.medallion.runtime.internal.health.ProcessId;
import dev.medallion.runtime.internal.health.ServiceBeat;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import org.apache.kafka.clients.producer.ProducerRecord;

/** Sends the heartbeats of a separate service to the sink that speaks for all. For one thread. */
public final class PeerReporter {
  private final Deployment deployment;
  private final List<String> services;
  private final String id = UUID.randomUUID().toString();
  private FaultReport sent = FaultReport.UNKNOWN;
  private Instant due = Instant.MIN;

  public PeerReporter(Deployment deployment, List<String> services) {
    this.deployment = deployment;
    this.services = services;
  }

  /** Sends a beat if one is due, or if there is news. */
  public void beat(FaultReport conditions) {
    if (!conditions.equals(sent) || deployment.clock().instant().isAfter(due)) {
      send(conditions, /* ended= */ false);
    }
  }

  public void end(FaultReport conditions) {
    send(conditions, /* ended= */ true);
  }

  private void send(FaultReport conditions, boolean ended) {
    String topic = deployment.topics().progress();
    deployment
        .cluster()
        .send(
            "send a heartbeat",
            services.stream()
                .map(
                    service ->
                        new ServiceBeat(
                            service, service + " " + id, ProcessId.CURRENT, ended, conditions))
                .map(beat -> new ProducerRecord<>(topic, 0, beat.key(), beat.value()))
                .toList());
    sent = conditions;
    due = deployment.clock().instant().plus(ServiceBeat.INTERVAL);
  }
}

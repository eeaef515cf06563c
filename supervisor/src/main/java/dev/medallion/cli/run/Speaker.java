package dev.medallion.cli.run;

import static java.util.Objects.requireNonNull;

import dev.medallion.cli.run.internal.health.FaultLog;
import dev.medallion.cli.run.internal.health.HeartbeatWriter;
import dev.medallion.cli.run.internal.health.Peers;
import dev.medallion.cli.run.internal.health.TroubleWatch;
import dev.medallion.lake.Lake;
import dev.medallion.lake.internal.StatusFiles;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.Webhook;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.meta.MetaRecords;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What a sink needs in order to speak for all the services: the heartbeat in the lake, the log of
 * faults, and {@code notify}. A copy that becomes the leader makes a new one, which takes over the
 * faults of the last.
 */
record Speaker(HeartbeatWriter heartbeat, FaultLog faults, @Nullable TroubleWatch watch) {
  static Speaker of(Supplier<HostedServices> services, @Nullable Peers peers) {
    Deployment deployment = services.get().deployment();
    Pipeline pipeline = deployment.pipeline();
    Lake lake = requireNonNull(services.get().sink()).lake();
    StatusFiles files = lake.statusFiles(pipeline.name());
    Webhook webhook = pipeline.webhook();
    HeartbeatWriter heartbeat = new HeartbeatWriter(pipeline, files, peers, deployment.clock());
    if (deployment.topics().erasures().unfinished() != null) {
      heartbeat.forgetMessages();
    }
    return new Speaker(
        heartbeat,
        new FaultLog(
            pipeline, files, heartbeat, events -> record(events, services.get().deployment())),
        webhook == null
            ? null
            : new TroubleWatch(
                pipeline, webhook, lake, heartbeat, deployment.notices(), deployment.clock()));
  }

  private static void record(List<FaultLog.Event> events, Deployment deployment) {
    MetaRecords records = deployment.metaRecords();
    deployment
        .cluster()
        .send(
            "record an event",
            events.stream()
                .map(event -> records.eventOf(event.level(), event.owner(), event.message()))
                .toList());
  }
}

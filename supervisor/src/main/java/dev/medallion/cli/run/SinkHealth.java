package dev.medallion.cli.run;

import static java.util.Objects.requireNonNull;

import dev.medallion.cli.run.internal.health.PeerListener;
import dev.medallion.cli.run.internal.health.Peers;
import dev.medallion.cli.run.internal.health.TroubleWatch;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.Meters;
import dev.medallion.runtime.kafka.Cluster;
import dev.medallion.runtime.kafka.Waiting;
import dev.medallion.runtime.meta.MetaTables;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The process that runs the sink speaks for all the services, since it alone writes the lake. Of
 * several copies the leader does, and the others report to it as any service does.
 */
final class SinkHealth implements RunHealth {
  private final Supplier<HostedServices> services;
  private final @Nullable Peers peers;
  private final @Nullable PeerListener listener;
  private final boolean isCopy;
  private volatile @Nullable Speaker speaker;

  private SinkHealth(RunRequest request, Supplier<HostedServices> services) {
    Deployment deployment = services.get().deployment();
    this.services = services;
    this.peers =
        request.services().size() == 1
            ? new Peers(othersOf(deployment.pipeline()), deployment.clock())
            : null;
    this.listener = peers == null ? null : new PeerListener(deployment, peers);
    this.isCopy = !request.once() && sink().mayHaveCopies();
    this.speaker = isCopy ? null : Speaker.of(services, peers);
  }

  static RunHealth start(
      RunRequest request, Supplier<HostedServices> services, WorkerThreads workers) {
    SinkHealth health = new SinkHealth(request, services);
    Deployment deployment = services.get().deployment();
    workers.repeat("heartbeat", TICK, health::beat, health::endHeartbeat);
    workers.repeat("faults", TICK, health::logFaults);
    PeerListener listener = health.listener;
    if (listener != null) {
      workers.repeat("peers", TICK, () -> listener.listenUntil(workers::hasEnded));
    }
    if (health.isCopy) {
      RunHealth.reportToSink(request, deployment, () -> health.sink().writeCondition(), workers);
    }
    // A run that ends by itself commits its meta tables only then.
    if (deployment.pipeline().webhook() != null && !request.once()) {
      workers.repeat(
          "notify",
          TICK,
          () -> health.watch().ifPresent(watch -> watch.tend(commits(deployment.meters()))));
    }
    return health;
  }

  @Override
  public RunResult finish(RunResult result) {
    if (listener != null) {
      WorkerThreads.attempt(
          () -> Waiting.until("the heartbeats to be read", Cluster.PATIENCE, listener::isCaughtUp));
    }
    WorkerThreads.attempt(this::beat);
    WorkerThreads.attempt(this::logFaults);
    if (speaker().filter(now -> now.faults().hasLogged()).isPresent()) {
      sink().flush(List.of(MetaTables.EVENTS));
    }
    post();
    return result;
  }

  @Override
  public void fail() {
    if (watch().isPresent()) {
      WorkerThreads.attempt(this::beat);
      post();
    }
  }

  /** While a copy does not know its share, as just after a rebuild, it goes on as it was. */
  private synchronized void beat() {
    if (isCopy && sink().knowsItsShare()) {
      if (sink().leads() && speaker == null) {
        speaker = Speaker.of(services, peers);
      } else if (!sink().leads() && speaker != null) {
        endHeartbeat();
        speaker = null;
      }
    }
    speaker().ifPresent(now -> now.heartbeat().beat(services.get().conditions()));
  }

  private void endHeartbeat() {
    speaker().ifPresent(now -> now.heartbeat().end(services.get().conditions()));
  }

  private void logFaults() {
    speaker().ifPresent(now -> now.faults().update());
  }

  private void post() {
    watch().ifPresent(watch -> WorkerThreads.attempt(watch::finish));
  }

  private Optional<Speaker> speaker() {
    return Optional.ofNullable(speaker);
  }

  private Optional<TroubleWatch> watch() {
    return speaker().map(Speaker::watch);
  }

  private HostedSink sink() {
    return requireNonNull(services.get().sink());
  }

  /** The services that have work in this pipeline, but for the sink. */
  private static List<String> othersOf(Pipeline pipeline) {
    return Stream.concat(
            Stream.of(Service.FILE_WATCHER),
            pipeline.tablesAndTests().stream().flatMap(table -> Service.making(table).stream()))
        .distinct()
        .sorted()
        .map(Service::toString)
        .toList();
  }

  private static long commits(Meters meters) {
    return meters.meters().stream()
        .filter(meter -> meter.name().equals(Meters.COMMITS))
        .mapToLong(meter -> meters.total(meter.table(), meter.name()))
        .sum();
  }
}

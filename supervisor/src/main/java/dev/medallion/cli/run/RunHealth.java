package dev.medallion.cli.run;

import dev.medallion.cli.run.internal.health.PeerReporter;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.internal.health.FaultReport;
import java.time.Duration;
import java.util.function.Supplier;

/** Lets others know how this process is, on threads that neither hold up a row nor end the run. */
interface RunHealth {
  /** How soon news is passed on. */
  Duration TICK = Duration.ofMillis(500);

  static RunHealth start(
      RunRequest request, Supplier<HostedServices> services, WorkerThreads workers) {
    if (request.services().contains(Service.DELTA_SINK)) {
      return SinkHealth.start(request, services, workers);
    }
    reportToSink(request, services.get().deployment(), () -> services.get().conditions(), workers);
    return new RunHealth() {};
  }

  /** Sends heartbeats with these conditions to the sink that speaks for all. */
  static void reportToSink(
      RunRequest request,
      Deployment deployment,
      Supplier<FaultReport> conditions,
      WorkerThreads workers) {
    PeerReporter reporter =
        new PeerReporter(deployment, request.services().stream().map(Service::toString).toList());
    workers.repeat(
        "heartbeat",
        TICK,
        () -> reporter.beat(conditions.get()),
        () -> reporter.end(conditions.get()));
  }

  /** Logs and posts what a run that ends by itself has found. */
  default RunResult finish(RunResult result) {
    return result;
  }

  /** Posts what it can of the failure that is ending the run. */
  default void fail() {}
}

package dev.medallion.cli.run;

import dev.medallion.pipeline.KafkaSettings;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.Notices;
import dev.medallion.runtime.catalog.internal.CatalogTopic;
import dev.medallion.runtime.kafka.KafkaFailure;
import dev.medallion.runtime.meta.MetaTables;
import dev.medallion.runtime.provision.Provisioner;
import dev.medallion.schemas.MedallionException;
import dev.medallion.schemas.registry.RegistryMismatch;
import dev.medallion.schemas.registry.RowSchemas;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The tables and the sink of a run that goes on until it is stopped, or until a table is rebuilt.
 */
final class ContinuousRun {
  private static final Logger LOG = LoggerFactory.getLogger(ContinuousRun.class);
  private static final Duration REGISTRY_CHECK = Duration.ofSeconds(10);
  private static final Duration REBUILD_CHECK = Duration.ofSeconds(1);

  private final CompletableFuture<Deployment> next = new CompletableFuture<>();
  private final HostedServices services;
  private final WorkerThreads workers;
  private final Timings timings;
  private final @Nullable ErasureEnd erasure;

  ContinuousRun(
      HostedServices services,
      WorkerThreads workers,
      Timings timings,
      @Nullable ErasureEnd erasure) {
    this.erasure = erasure;
    this.services = services;
    this.workers = workers;
    this.timings = timings;
  }

  /** Gives the deployment on which to go on, if it has ended for a rebuild. */
  Optional<Deployment> run() {
    Deployment deployment = services.deployment();
    if (services.watcher() != null || !deployment.pipeline().rebuiltAutomatically().isEmpty()) {
      workers.background("rebuilds", this::endWhenTableIsRebuilt);
    }
    workers.background("tables", this::runTables);
    HostedSink sink = services.sink();
    if (sink != null) {
      sink.start(false);
      workers.background("derived", () -> sink.followCommits(workers));
      workers.background("tests", () -> new HostedTests(services, sink).judgeUntilEnded(workers));
      workers.background("swaps", () -> keepTrying(() -> completeRebuilds(sink)));
    }
    if (deployment.pipeline().kafka().bootstrap() != null) {
      workers.background("catalog", this::endWhenOutdated);
    }
    KafkaSettings kafka = deployment.pipeline().kafka();
    if (kafka.bootstrap() != null || kafka.registry() != null) {
      workers.background("registry", this::endWhenRegistryIsAnother);
    }
    workers.await(next);
    return Optional.ofNullable(next.getNow(null));
  }

  void recordStart(String purpose) {
    String event = "%s started. Stages were done after: %s.".formatted(purpose, timings);
    workers.background(
        "events",
        () -> keepTrying(() -> services.deployment().recordEvent(Notices.Level.INFO, null, event)));
  }

  private void runTables() {
    try (SleepingTables sleeping = SleepingTables.ifNeeded(services, workers).orElse(null)) {
      if (sleeping == null) {
        services.hostedTables().forEach(each -> workers.background("table", each::runContinuously));
      } else {
        sleeping.runContinuously();
      }
    }
  }

  private void endWhenTableIsRebuilt() {
    Rebuilds rebuilds = new Rebuilds();
    while (workers.pause(REBUILD_CHECK) && !next.isDone()) {
      keepTrying(() -> rebuilds.start(services).ifPresent(next::complete));
    }
  }

  private void completeRebuilds(HostedSink sink) {
    ReplayCutover.completeWhileRunning(services, sink, workers);
    if (erasure != null && !workers.hasEnded()) {
      ReplayCutover.removeRetiredTopics(services, sink);
      sink.refreshDerived();
      // The samples in meta.tests must be those of the rebuilt views before its history goes.
      new HostedTests(services, sink).judgeLast(services.deployment().pipeline().atOrBelowViews());
      erasure.run(sink, /* once= */ false);
    }
  }

  private void keepTrying(Runnable work) {
    do {
      try {
        work.run();
        return;
      } catch (MedallionException | KafkaException e) {
        LOG.warn("Trying again", e);
      }
    } while (workers.pause(Duration.ofSeconds(2)));
  }

  /**
   * Ends the run when the registry turns out to be a different one. The tables already refuse its
   * answers, but would retry for ever.
   */
  private void endWhenRegistryIsAnother() {
    Deployment deployment = services.deployment();
    String subject = RowSchemas.subject(deployment.topics().of(MetaTables.EVENTS));
    while (workers.pause(REGISTRY_CHECK)) {
      try {
        // Every call checks that it is still the same registry.
        deployment.schemas().registry().latest(subject);
      } catch (RegistryMismatch another) {
        throw another;
      } catch (MedallionException e) {
        LOG.warn("Could not ask the registry", e);
      }
    }
  }

  /** A replay by another process leaves this one working on topics that are about to go. */
  private void endWhenOutdated() {
    Deployment deployment = services.deployment();
    Provisioner provisioner = new Provisioner(deployment.pipeline(), deployment.cluster());
    CatalogTopic catalog = new CatalogTopic(deployment.cluster(), deployment.topics().prefix());
    long checked = 0;
    while (workers.pause(REBUILD_CHECK)) {
      try {
        long end = catalog.end();
        if (end != checked && provisioner.isOutdated(deployment.topics())) {
          next.complete(
              Rebuilds.follow(deployment)
                  .orElseThrow(
                      () ->
                          new MedallionException(
                              "A replay has replaced tables of this pipeline. Start this service again to follow it.")));
          return;
        }
        checked = end;
      } catch (KafkaFailure e) {
        LOG.warn("Could not read the catalog", e);
      }
    }
  }
}

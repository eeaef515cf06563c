package dev.medallion.cli.run;

import dev.medallion.pipeline.KafkaSettings;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.Notices;
import dev.medallion.runtime.kafka.KafkaFailure;
import dev.medallion.runtime.meta.MetaTables;
import dev.medallion.runtime.provision.Provisioner;
import dev.medallion.schemas.MedallionException;
import dev.medallion.schemas.registry.RegistryMismatch;
import dev.medallion.schemas.registry.RowSchemas;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.apache.kafka.common.KafkaException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A run that goes on until it is stopped. */
final class ContinuousRun {
  private static final Logger LOG = LoggerFactory.getLogger(ContinuousRun.class);
  private static final Duration CATALOG_CHECK = Duration.ofSeconds(10);

  private final Crew crew;
  private final Workers workers;
  private final Timings timings;

  ContinuousRun(Crew crew, Workers workers, Timings timings) {
    this.crew = crew;
    this.workers = workers;
    this.timings = timings;
  }

  RunResult run(String purpose) {
    Deployment deployment = crew.deployment();
    SourceWorker source = crew.source();
    if (source != null) {
      workers.background("watcher", source::runOn);
    }
    crew.topologyWorkers().forEach(worker -> workers.background("table", worker::runOn));
    LakeWorker lake = crew.lake();
    if (lake != null) {
      lake.start(false);
      workers.background("derived", () -> lake.followCommits(workers));
      workers.background(
          "swaps", () -> keepTrying(() -> Swaps.completeWhileRunning(crew, lake, workers)));
    }
    if (deployment.pipeline().kafka().bootstrap() != null) {
      workers.background("catalog", this::endWhenOutdated);
    }
    KafkaSettings kafka = deployment.pipeline().kafka();
    if (kafka.bootstrap() != null || kafka.registry() != null) {
      workers.background("registry", this::endWhenRegistryIsAnother);
    }
    workers.background(
        "events",
        () ->
            keepTrying(
                () ->
                    deployment.recordEvent(
                        Notices.Level.INFO,
                        null,
                        "%s started. Stages were done after: %s.".formatted(purpose, timings))));
    workers.await(new CompletableFuture<>());
    return crew.result(crew.stopReasons());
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

  /** The tables take no wrong answer from it meanwhile, but they would try again for ever. */
  private void endWhenRegistryIsAnother() {
    Deployment deployment = crew.deployment();
    String subject = RowSchemas.subject(deployment.topics().of(MetaTables.EVENTS));
    while (workers.pause(CATALOG_CHECK)) {
      try {
        // Any question has the registry checked.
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
    Deployment deployment = crew.deployment();
    Provisioner provisioner = new Provisioner(deployment.pipeline(), deployment.cluster());
    while (workers.pause(CATALOG_CHECK)) {
      try {
        if (provisioner.isOutdated(deployment.topics())) {
          throw new MedallionException(
              "A replay has replaced tables of this pipeline. Start this service again to follow it.");
        }
      } catch (KafkaFailure e) {
        LOG.warn("Could not read the catalog", e);
      }
    }
  }
}

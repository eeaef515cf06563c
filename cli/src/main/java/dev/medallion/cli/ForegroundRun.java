package dev.medallion.cli;

import dev.medallion.cli.run.Run;
import dev.medallion.cli.run.RunRequest;
import dev.medallion.cli.run.RunResult;
import dev.medallion.cli.run.Service;
import dev.medallion.cli.run.Stopped;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.Notices;
import dev.medallion.runtime.catalog.Revision;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.List;
import java.util.function.UnaryOperator;

/** What {@code run} and {@code replay} share: one run, shown to the user from start to summary. */
final class ForegroundRun {
  /** Something that lasts while the services work, such as a feed or a server. */
  @FunctionalInterface
  interface Companion {
    /** Starts it, and returns what stops it. */
    Runnable start(Deployment deployment);

    /** A view is being rebuilt, on the topics of this deployment. */
    default void follow(Deployment deployment) {}
  }

  private ForegroundRun() {}

  static int execute(
      Pipeline pipeline,
      RunRequest request,
      Path file,
      Monitoring monitoring,
      List<Companion> companions) {
    return execute(pipeline, request, file, monitoring, companions, UnaryOperator.identity());
  }

  /**
   * Lets {@code preparation} change what is stored, and then brings the tables in line. Loads no
   * file.
   */
  static int amend(
      Pipeline pipeline, String purpose, Path file, UnaryOperator<Deployment> preparation) {
    RunRequest request =
        new RunRequest(
            purpose, EnumSet.complementOf(EnumSet.of(Service.FILE_WATCHER)), true, Revision.STRICT);
    return execute(pipeline, request, file, new Monitoring(), List.of(), preparation);
  }

  static int execute(
      Pipeline pipeline,
      RunRequest request,
      Path file,
      Monitoring monitoring,
      List<Companion> companions,
      UnaryOperator<Deployment> preparation) {
    Run.warmUpBroker(pipeline);
    CheckCommand.check(pipeline);
    try (Progress progress = new Progress();
        Run run = new Run(pipeline, request, progress, preparation)) {
      Logs.toFile(run.logFile());
      Interrupts.onInterrupt(run::stop);
      monitoring.serve(run, progress);
      Deployment deployment = run.connect();
      List<Runnable> stops = companions.stream().map(each -> each.start(deployment)).toList();
      run.onRebuild(next -> companions.forEach(each -> each.follow(next)));
      if (!request.once()) {
        progress.tell(
            Notices.Level.INFO,
            "Pipeline %s is running on Kafka at %s. Ctrl-C stops it."
                .formatted(pipeline.name(), deployment.cluster().bootstrap()));
      }
      progress.follow(deployment, request);
      RunResult result;
      try {
        result = run.work();
      } finally {
        progress.finish();
        stops.forEach(Runnable::run);
      }
      if (request.once()) {
        new Summary(pipeline, deployment.meters(), run.recomputed(), result, file)
            .print(headline(request, result), run.tableSizes(), Terminal.OUT);
        Terminal.OUT.flush();
      }
      return Exit.of(result);
    } catch (Stopped e) {
      if (request.once()) {
        throw e;
      }
      return Exit.DONE;
    }
  }

  private static String headline(RunRequest request, RunResult result) {
    if (!request.revision().replay().isEmpty()) {
      return result.problems().isEmpty() ? "Replayed" : "Replayed in part";
    }
    if (!request.services().contains(Service.FILE_WATCHER)) {
      return "Caught up";
    }
    return result.filesLoaded() + result.rowsLoaded() == 0
        ? "Found nothing new to load, and finished"
        : "Loaded %s from %s"
            .formatted(
                Summary.count(result.rowsLoaded(), "row"),
                Summary.count(result.filesLoaded(), "file"));
  }
}

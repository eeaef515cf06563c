package dev.medallion.cli.run;

import dev.medallion.pipeline.Layer;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.Notices;
import dev.medallion.runtime.host.TableKeeper;
import dev.medallion.runtime.internal.health.FaultReport;
import dev.medallion.runtime.internal.health.Trouble;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/** Tells of one table's stops and faults, each once. The thread that tends the table calls it. */
final class TableReporter {
  /**
   * At or below a view, the rest of a scan may end a stop, so it counts once no more has come for
   * this long.
   */
  private static final Duration QUIET = Duration.ofSeconds(3);

  private static final Duration LONGEST_DOUBT = Duration.ofMinutes(1);

  /** One or two faults in a row are a hiccup. */
  private static final int FAULTS_THAT_COUNT = 3;

  private final Deployment deployment;
  private final TableName table;
  private final TableKeeper keeper;
  private final boolean followsView;
  private volatile FaultReport condition = FaultReport.UNKNOWN;
  private Optional<String> told = Optional.empty();
  private Optional<String> lastStop = Optional.empty();
  private Instant stoppedSince = Instant.MIN;
  private Instant quietSince = Instant.MIN;
  private long progress;

  TableReporter(Deployment deployment, TableName table, TableKeeper keeper) {
    this.deployment = deployment;
    this.table = table;
    this.keeper = keeper;
    this.followsView = deployment.pipeline().atOrBelowViews().contains(table);
  }

  /** From any thread. The query of a test has none: its failure is the test's. */
  FaultReport condition() {
    return table.layer() == Layer.TESTS ? FaultReport.UNKNOWN : condition;
  }

  /** For a table to which rows may still come. False while it holds back a stop that may end. */
  boolean whileRunning() {
    if (followsView && isStopInDoubt()) {
      return false;
    }
    report();
    return true;
  }

  /** For a table that has read all its input. Faults that it has got past no longer count. */
  void atEnd() {
    report();
    if (keeper.stopReason().isEmpty()) {
      condition = FaultReport.sound(Trouble.Kind.STOPPED, table.toString());
    }
  }

  /** For a table whose faults end the run. */
  void givenUp(String fault) {
    condition = failing(fault, Notices.Level.ERROR);
  }

  private void report() {
    Optional<String> stop = keeper.stopReason();
    Optional<String> fault = keeper.fault().map(cause -> cause + " Trying again.");
    if (stop.isPresent()) {
      keeper.confirmWait();
      condition = failing(keeper.logsItsStop() ? "" : stop.get(), Notices.Level.ERROR);
      // Rebuilds tells of a table that only waits to be rebuilt.
      if (!stop.equals(told) && keeper.rebuildReason().isEmpty()) {
        tell(Notices.Level.ERROR, stop);
      }
    } else if (fault.isPresent()) {
      if (keeper.faultsInARow() >= FAULTS_THAT_COUNT) {
        condition = failing(fault.get(), Notices.Level.WARN);
      }
      if (!fault.equals(told)) {
        tell(Notices.Level.WARN, fault);
      }
    } else if (keeper.isFlowing()) {
      // Until then it is only starting again, and may stop at the same row.
      condition = FaultReport.sound(Trouble.Kind.STOPPED, table.toString());
      if (told.isPresent()) {
        tell(Notices.Level.INFO, Optional.empty());
      }
    }
  }

  private boolean isStopInDoubt() {
    Instant now = deployment.clock().instant();
    Optional<String> stop = keeper.stopReason();
    if (!stop.equals(lastStop)) {
      lastStop = stop;
      stoppedSince = now;
      quietSince = now;
    }
    if (keeper.progress() != progress) {
      progress = keeper.progress();
      quietSince = now;
    }
    return stop.isPresent()
        && now.isBefore(quietSince.plus(QUIET))
        && now.isBefore(stoppedSince.plus(LONGEST_DOUBT));
  }

  private void tell(Notices.Level level, Optional<String> problem) {
    deployment
        .notices()
        .tell(level, problem.orElse(deployment.pipeline().describe(table) + " is running again."));
    told = problem;
  }

  private FaultReport failing(String message, Notices.Level level) {
    return FaultReport.failing(
        new Trouble(
            Trouble.Kind.STOPPED,
            table.toString(),
            deployment.pipeline().secrets().hide(message),
            level));
  }
}

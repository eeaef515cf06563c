package dev.medallion.cli.run;

import dev.medallion.pipeline.SilverTable;
import dev.medallion.pipeline.TableDefinition;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.plan.internal.LogicalPlans;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.host.Backlog;
import dev.medallion.runtime.host.Copy;
import dev.medallion.runtime.host.TableKeeper;
import dev.medallion.runtime.internal.health.FaultReport;
import dev.medallion.runtime.stream.TablePlan;
import dev.medallion.schemas.MedallionException;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;

/**
 * One bronze, silver or gold table in this process: keeps it running, and reports its stops and
 * faults.
 */
final class HostedTable {
  private static final Duration EAGER = Duration.ofMillis(10);
  private static final Duration RELAXED = Duration.ofSeconds(1);
  private static final Duration LONGEST_STALL = Duration.ofMinutes(2);
  private static final int MOST_FAULTS = 4;

  /**
   * While a table is busy, the broker is asked only this often whether it has caught up. It can be
   * both only when another process keeps adding input.
   */
  private static final int POLLS_BETWEEN_QUESTIONS = 50;

  private final Deployment deployment;
  private final TableDefinition table;
  private final TablePlan plan;
  private final TableKeeper keeper;
  private final WorkerThreads workers;
  private final CompletableFuture<Void> caughtUp = new CompletableFuture<>();
  private final TableReporter reporter;
  private final SleepRecord sleepRecord;
  private final ColumnWait columns;

  /** Whether it takes turns with other tables, and has been ready in this run. */
  private volatile boolean readyBetweenTurns;

  HostedTable(Deployment deployment, TableDefinition table, Copy copy, WorkerThreads workers) {
    this.deployment = deployment;
    this.table = table;
    this.plan = Service.plan(table, deployment);
    this.keeper = new TableKeeper(deployment, plan, copy);
    this.workers = workers;
    this.reporter = new TableReporter(deployment, table.name(), keeper);
    this.sleepRecord = new SleepRecord(deployment, table, copy);
    this.columns = new ColumnWait(deployment, table);
  }

  /** Completes when the table has committed all that its inputs held once they had caught up. */
  CompletableFuture<Void> caughtUp() {
    return caughtUp;
  }

  TableName name() {
    return table.name();
  }

  TableDefinition definition() {
    return table;
  }

  SleepRecord sleepRecord() {
    return sleepRecord;
  }

  ColumnWait columns() {
    return columns;
  }

  /** Whether it processes records, or would as soon as it had any and its turn came. */
  boolean isReady() {
    return keeper.isReady()
        || (readyBetweenTurns && !keeper.hasHalted() && keeper.fault().isEmpty());
  }

  FaultReport condition() {
    return reporter.condition();
  }

  TablePlan plan() {
    return plan;
  }

  TableKeeper keeper() {
    return keeper;
  }

  /**
   * Runs the table until its inputs are done and it has committed them all, or has stopped. Then
   * closes it.
   */
  void runOnce(CompletableFuture<?> inputs) {
    sleepRecord.delete();
    try (keeper) {
      catchUp(inputs);
    }
  }

  /** The same where tables sleep, so that one with nothing new need not start. */
  void runOnce(CompletableFuture<?> inputs, TableSleep sleep) {
    if (sleep.fromLastRun().isPresent()) {
      staysAsleep();
      caughtUp.complete(null);
      return;
    }
    sleep.beforeStart();
    try (keeper) {
      if (catchUp(inputs) && keeper.stopReason().isEmpty()) {
        readyBetweenTurns = true;
        sleep.reportsActedOn().ifPresent(sleep::fallAsleep);
      }
    }
  }

  /** Follows the inputs until the run ends, and never sleeps. */
  void runContinuously() {
    sleepRecord.delete();
    keeper.expectIdleness();
    try (keeper) {
      Instant start = deployment.clock().instant();
      awaitWhile(() -> columns.putsOffStart(start));
      while (!workers.hasEnded()) {
        keeper.tend();
        reporter.whileRunning();
        workers.pause(RELAXED);
      }
    }
  }

  /** One step of a turn. Returns what {@link #report} does. */
  boolean tend() {
    keeper.tend();
    if (keeper.isReady()) {
      readyBetweenTurns = true;
    }
    return report();
  }

  /** Tells of its stops and faults. False while it holds back a stop that may yet end. */
  boolean report() {
    return reporter.whileRunning();
  }

  /** For a table that is about to sleep: its faults have passed. */
  void hasCaughtUp() {
    keeper.forgetFaults();
    report();
  }

  /** For a table that an earlier run has left asleep and sound. */
  void staysAsleep() {
    readyBetweenTurns = true;
    reporter.atEnd();
  }

  /** False when the run ended first. */
  private boolean catchUp(CompletableFuture<?> inputs) {
    keeper.expectEnd();
    if (table instanceof SilverTable silver
        && table.view() == null
        && new LogicalPlans(deployment.pipeline()).of(silver).netsVersions()) {
      keeper.deferCommitsUntil(inputs::isDone);
    }
    if (columns.isNewView()) {
      // Planned over the columns that its tables end up with, it need not be rebuilt in this run.
      workers.await(inputs);
    }
    awaitWhile(() -> !inputs.isDone() && columns.areMissing());
    do {
      tendOrGiveUp();
    } while (!inputs.isDone() && workers.pause(EAGER));
    if (!commitBacklog()) {
      return false;
    }
    reporter.atEnd();
    caughtUp.complete(null);
    return true;
  }

  private void awaitWhile(BooleanSupplier condition) {
    boolean goesOn = true;
    while (goesOn && condition.getAsBoolean()) {
      goesOn = workers.pause(EAGER.multipliedBy(5));
    }
  }

  /**
   * Waits until the table has committed what its inputs hold now. False when the run ended first.
   */
  private boolean commitBacklog() {
    if (workers.hasEnded()) {
      return false;
    }
    try (Backlog backlog = new Backlog(deployment, table.name())) {
      StallTimeout stall =
          new StallTimeout(
              deployment.pipeline().describe(table.name()) + " to read its input",
              LONGEST_STALL,
              deployment.clock());
      long polls = 0;
      do {
        tendOrGiveUp();
        if (keeper.stopReason().isPresent() && !keeper.retryOnNewColumns()) {
          return true;
        }
        boolean worthAsking = !keeper.isBusy() || ++polls % POLLS_BETWEEN_QUESTIONS == 0;
        if (worthAsking && keeper.isReady() && backlog.isCommitted()) {
          // Asked again afterwards, because a stop also commits the records that it holds.
          tendOrGiveUp();
          if (keeper.isReady()) {
            keeper.awaitScanReports();
            return true;
          }
        }
        stall.check(keeper.progress() + backlog.progress());
      } while (workers.pause(EAGER));
      return false;
    }
  }

  private void tendOrGiveUp() {
    keeper.tend();
    if (keeper.faultsInARow() >= MOST_FAULTS) {
      String fault = keeper.fault().orElseThrow();
      reporter.givenUp(fault);
      throw new MedallionException(fault);
    }
  }
}

package dev.medallion.cli.run;

import dev.medallion.runtime.internal.Slots;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/**
 * One table of a continuous run in which tables sleep. It runs in turns, each with a thread and a
 * slot, and has neither in between. Only a table in trouble keeps its thread.
 */
final class TableTurns {
  private static final Duration EAGER = Duration.ofMillis(20);
  private static final Duration RELAXED = Duration.ofMillis(250);
  private static final Duration IN_TROUBLE = Duration.ofSeconds(1);

  private final SleepingTables all;
  private final HostedTable table;
  private final TableSleep sleep;
  private final WorkerThreads workers;
  private final Clock clock;
  private final TurnTimer timer = new TurnTimer();
  private volatile CompletableFuture<Void> alarm = CompletableFuture.completedFuture(null);
  private volatile boolean hadTurn;

  TableTurns(
      SleepingTables all, HostedTable table, TableSleep sleep, WorkerThreads workers, Clock clock) {
    this.all = all;
    this.table = table;
    this.sleep = sleep;
    this.workers = workers;
    this.clock = clock;
  }

  HostedTable table() {
    return table;
  }

  /** Whether it has caught up once in this run, or has had its chance. */
  boolean hadTurn() {
    return hadTurn;
  }

  void begin() {
    table.keeper().expectIdleness();
    Optional<SleepPoint> asleep = sleep.fromLastRun();
    if (asleep.isPresent()) {
      table.staysAsleep();
      hadTurn = true;
      sleepFrom(asleep.get());
    } else {
      requestTurn();
    }
  }

  /** Does nothing unless it sleeps. */
  void wake() {
    alarm.complete(null);
  }

  /** For the end of the run. */
  void stopWatching() {
    alarm.cancel(false);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // It is cancelled only as the run ends.
  private void sleepFrom(SleepPoint point) {
    timer.fellAsleep(clock.instant());
    watchFrom(point)
        .thenRun(
            () -> {
              requestTurn();
              all.wakeThoseBelow(table);
            });
  }

  private CompletableFuture<Void> watchFrom(SleepPoint point) {
    CompletableFuture<Void> set = sleep.alarm(point);
    alarm = set;
    if (workers.hasEnded()) {
      stopWatching();
    }
    return set;
  }

  private void requestTurn() {
    all.request(table, this::takeTurn);
  }

  private void takeTurn(Slots.Slot slot, Runnable started) {
    Optional<SleepPoint> asleep;
    try (slot) {
      asleep = work(slot, started);
    }
    started.run();
    hadTurn = true;
    if (asleep.isPresent() && table.keeper().stopReason().isEmpty()) {
      sleepFrom(asleep.get());
    } else if (awaitDue(asleep.map(this::watchFrom))) {
      stopWatching();
      requestTurn();
    }
  }

  /** Runs the table until it sleeps, stops or fails, or has to let others have their turn. */
  private Optional<SleepPoint> work(Slots.Slot slot, Runnable started) {
    timer.began(clock.instant());
    sleep.beforeStart();
    // A first turn shows no traffic, so it is no reason to linger while others have yet to start.
    boolean first = !hadTurn;
    boolean starting = true;
    try {
      do {
        boolean reported = table.tend();
        if (!table.keeper().isOpen()) {
          break;
        }
        if (!table.keeper().isReady()) {
          continue;
        }
        starting = false;
        started.run();
        Instant now = clock.instant();
        if (timer.observe(now, table.keeper().progress(), all.areWaiting())) {
          sleep.forgetBacklog();
        }
        boolean mayLeave = timer.hasLingered(now) || (first && all.areWaitingToStart());
        Optional<String> done =
            reported && (mayLeave || !hadTurn || all.areWaiting()) && sleep.hasReadAll()
                ? sleep.reportsActedOn()
                : Optional.empty();
        if (done.isPresent() || timer.hasHadItsShare(now)) {
          hadTurn = true;
        }
        if (done.isPresent() && (slot.promiseIfWanted() || mayLeave)) {
          table.hasCaughtUp();
          return sleep.fallAsleep(done.get());
        }
        if (timer.mustYield(now) && slot.promiseIfWanted()) {
          break;
        }
      } while (workers.pause(starting || !hadTurn || all.areWaiting() ? EAGER : RELAXED));
      return Optional.empty();
    } finally {
      sleep.forgetBacklog();
      table.keeper().close();
    }
  }

  /**
   * Waits out a stop or a fault. False when the run has ended.
   *
   * @param correction rings for a table that waits for a correction, when one may have come
   */
  private boolean awaitDue(Optional<CompletableFuture<Void>> correction) {
    while (!workers.hasEnded()) {
      if (correction
          .map(rung -> rung.isDone() || table.keeper().hasNewColumns())
          .orElseGet(table.keeper()::isDue)) {
        return true;
      }
      workers.pause(IN_TROUBLE);
      table.report();
    }
    return false;
  }
}

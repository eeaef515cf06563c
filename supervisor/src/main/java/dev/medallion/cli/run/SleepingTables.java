package dev.medallion.cli.run;

import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.host.TableKeeper;
import dev.medallion.runtime.internal.Slots;
import dev.medallion.runtime.progress.internal.ProgressReader;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/**
 * The tables of a process that has more than it may keep awake. A table gets a slot only when it
 * has work, and gives it up when it has none, so it never keeps its own inputs waiting.
 */
final class SleepingTables implements AutoCloseable {
  private static final Duration POLL = Duration.ofMillis(50);

  /**
   * How many tables start at once. A start polls as it waits, so more would waste the processor.
   */
  private static final int STARTS = Math.max(8, 2 * Runtime.getRuntime().availableProcessors());

  private static final Duration LONGEST_START = Duration.ofSeconds(5);

  /** One turn of a table, which must close its slot. */
  interface Turn {
    /** {@code started} lets the next table start, if this one is not going to end soon. */
    void take(Slots.Slot slot, Runnable started);
  }

  private final HostedServices services;
  private final Deployment deployment;
  private final WorkerThreads workers;
  private final Slots slots;
  private final Slots starts = new Slots(STARTS);
  private final ProgressReader reports;

  /** Filled before any table runs, and only in a continuous run. */
  private final Map<TableName, TableTurns> turns = new LinkedHashMap<>();

  private SleepingTables(HostedServices services, WorkerThreads workers, AwakeLimit limit) {
    this.services = services;
    this.deployment = services.deployment();
    this.workers = workers;
    this.slots = new Slots(limit.tables());
    this.reports = ProgressReader.acquire(deployment.cluster(), deployment.topics(), this);
  }

  /** Empty if all the tables can stay awake. */
  static Optional<SleepingTables> ifNeeded(HostedServices services, WorkerThreads workers) {
    AwakeLimit limit = AwakeLimit.fromEnvironment();
    List<TableKeeper> keepers = services.hostedTables().stream().map(HostedTable::keeper).toList();
    if (keepers.size() <= limit.tables()) {
      return Optional.empty();
    }
    TableKeeper.prepareToTakeTurns(keepers, services.deployment());
    return Optional.of(new SleepingTables(services, workers, limit));
  }

  /** Gives a table one turn once its inputs are done, unless it has nothing to do. */
  void runOnce(HostedTable table, CompletableFuture<Void> inputs) {
    workers.after(
        inputs,
        () ->
            request(
                table,
                (slot, started) -> {
                  try (slot) {
                    table.runOnce(inputs, new TableSleep(deployment, table, reports));
                  }
                }));
  }

  /** Follows the inputs until the run ends. */
  void runContinuously() {
    List<HostedTable> sleepers = new ArrayList<>(services.hostedTables());
    if (deployment.pipeline().kafka().bootstrap() != null) {
      // One stays in its consumer group, by which a command on another machine knows of this run.
      HostedTable awake = sleepers.remove(0);
      workers.background(awake.name().toString(), awake::runContinuously);
    }
    for (HostedTable table : sleepers) {
      TableSleep sleep = new TableSleep(deployment, table, reports);
      turns.put(table.name(), new TableTurns(this, table, sleep, workers, deployment.clock()));
    }
    try {
      beginInOrder(new ArrayList<>(turns.values()));
      workers.awaitEnd();
    } finally {
      turns.values().forEach(TableTurns::stopWatching);
    }
  }

  /** Runs a turn on a thread of its own, once there is a slot for the table. */
  void request(HostedTable table, Turn turn) {
    starts.request(
        start ->
            slots.request(
                slot -> {
                  start.closeWithin(LONGEST_START);
                  workers.background(
                      table.name().toString(),
                      () -> {
                        try (start) {
                          if (!workers.hasEnded()) {
                            turn.take(slot, start::close);
                          }
                        }
                      });
                }));
  }

  /** Whether some table waits for a slot that no other has promised yet. */
  boolean areWaiting() {
    return slots.areWanted();
  }

  boolean areWaitingToStart() {
    return starts.areWanted();
  }

  /**
   * The tables below one that has woken will soon have records too, so they start alongside it, as
   * many as can start at once.
   */
  void wakeThoseBelow(HostedTable woken) {
    for (TableName name : deployment.pipeline().withAllAndTestsBelow(List.of(woken.name()))) {
      TableTurns below = turns.get(name);
      if (below != null && starts.haveRoom()) {
        below.wake();
      }
    }
  }

  @Override
  public void close() {
    reports.release(this);
  }

  /** A table that began before its inputs would find nothing, and would have to start twice. */
  private void beginInOrder(List<TableTurns> pending) {
    Map<TableTurns, Instant> dueSince = new HashMap<>();
    do {
      for (TableTurns next : List.copyOf(pending)) {
        if (!workers.hasEnded() && inputsHadTurns(next.table())) {
          Instant since = dueSince.computeIfAbsent(next, unused -> deployment.clock().instant());
          if (!next.table().columns().putsOffStart(since)) {
            pending.remove(next);
            next.begin();
          }
        }
      }
    } while (!pending.isEmpty() && workers.pause(POLL));
  }

  private boolean inputsHadTurns(HostedTable table) {
    for (TableName input : table.definition().inputs()) {
      HostedTable maker = services.tables().get(input);
      TableTurns above = maker == null ? null : turns.get(maker.name());
      if (above != null && !above.hadTurn()) {
        return false;
      }
    }
    return true;
  }
}

package dev.medallion.cli.run;

import static java.util.Objects.requireNonNull;

import dev.medallion.lake.status.internal.TestResults;
import dev.medallion.pipeline.BronzeTable;
import dev.medallion.pipeline.ChangesTable;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.TableDefinition;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.TableTest;
import dev.medallion.runtime.Notices;
import dev.medallion.runtime.internal.Slots;
import dev.medallion.runtime.meta.MetaTables;
import dev.medallion.schemas.MedallionException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A run that ends on offsets: a table is done when it has committed all that its inputs held once
 * they were done. All start at once, unless they are too many to be awake together. Each is written
 * to the lake as soon as it is done.
 */
final class OnceRun {
  private static final Duration LONGEST_STALL = Duration.ofMinutes(2);
  private static final CompletableFuture<Void> DONE = CompletableFuture.completedFuture(null);

  /** How many threads at once wait for the sink, or for tables in other processes. */
  private static final int WAITERS = 16;

  private final HostedServices services;
  private final WorkerThreads workers;
  private final Timings timings;
  private final Slots waiters = new Slots(WAITERS);
  private final @Nullable ErasureEnd erasure;
  private final Map<TableName, CompletableFuture<Void>> caughtUp = new HashMap<>();

  /** For each table, whether the lake has got all that its sources hold, unless a test holds it. */
  private final Map<TableName, CompletableFuture<Boolean>> written = new HashMap<>();

  OnceRun(
      HostedServices services,
      WorkerThreads workers,
      Timings timings,
      @Nullable ErasureEnd erasure) {
    this.erasure = erasure;
    this.services = services;
    this.workers = workers;
    this.timings = timings;
  }

  /**
   * Returns when every table has all that the sources hold once they are {@code loaded}, or has
   * stopped.
   */
  void catchUp(CompletableFuture<Void> loaded) {
    try (SleepingTables sleeping = SleepingTables.ifNeeded(services, workers).orElse(null)) {
      catchUp(loaded, sleeping);
    }
  }

  private void catchUp(CompletableFuture<Void> loaded, @Nullable SleepingTables sleeping) {
    List<CompletableFuture<Void>> all = new ArrayList<>(List.of(loaded));
    HostedSink sink = services.sink();
    services
        .tablesWithTopics()
        .forEach(table -> written.put(table.name(), new CompletableFuture<>()));
    for (TableDefinition table : services.tablesWithTopics()) {
      CompletableFuture<Void> inputs =
          table instanceof BronzeTable
              ? loaded
              : allOf(table.inputs().stream().map(caughtUp::get).toList());
      CompletableFuture<Void> made = startTable(table, inputs, sleeping);
      caughtUp.put(table.name(), made);
      all.add(sink == null ? made : startWriting(table.name(), made, sink));
    }
    if (sink != null) {
      sink.start(true);
    }
    workers.await(allOf(all));
    if (workers.hasEnded()) {
      throw new Stopped();
    }
  }

  /** Does what follows the tables, and says how the run went. */
  RunResult finish(String purpose) {
    HostedSink sink = services.sink();
    List<String> problems = new ArrayList<>(services.stopReasons());
    for (TableName table : services.stoppedInReplay()) {
      problems.add(
          services.deployment().pipeline().describe(table)
              + " has stopped, so its replay is not swapped in. meta.events says why.");
      services.deployment().notices().tell(Notices.Level.ERROR, problems.get(problems.size() - 1));
    }
    List<MedallionException> failures = new ArrayList<>();
    if (sink != null) {
      failures.addAll(sink.refreshDerived());
      // Only a run is there to vouch for the data. Other commands fail where a table is held.
      TableTest.Action least =
          purpose.startsWith("run") ? TableTest.Action.FAIL : TableTest.Action.HOLD;
      Set<TableName> done =
          written.keySet().stream()
              .filter(table -> writtenOf(table).getNow(false))
              .collect(Collectors.toSet());
      failures.addAll(new HostedTests(services, sink).finish(done, least));
      timings.finished("lake");
    }
    RunResult result = services.result(problems).with(failures);
    services
        .deployment()
        .recordEvent(
            result.problems().isEmpty() ? Notices.Level.INFO : Notices.Level.ERROR,
            null,
            "%s has ended. Rows loaded: %s, files: %s, problems: %s. Stages were done after: %s."
                .formatted(
                    purpose,
                    result.rowsLoaded(),
                    result.filesLoaded(),
                    result.problems().size(),
                    timings));
    if (sink != null) {
      sink.flush(MetaTables.ALL);
      ReplayCutover.removeRetiredTopics(services, sink);
      if (erasure != null) {
        return result.with(
            erasure.run(sink, /* once= */ true).stream().map(MedallionException::new).toList());
      }
    }
    return result;
  }

  CompletableFuture<Void> startSource() {
    HostedWatcher watcher = services.watcher();
    if (watcher == null) {
      return DONE;
    }
    return workers
        .start("watcher", watcher::runOnce)
        .thenRun(() -> timings.finished(Service.FILE_WATCHER.toString()));
  }

  private CompletableFuture<Void> startTable(
      TableDefinition table, CompletableFuture<Void> inputs, @Nullable SleepingTables sleeping) {
    HostedTable worker = services.tables().get(table.name());
    if (table instanceof ChangesTable) {
      return inputs;
    }
    if (worker != null) {
      if (sleeping == null) {
        workers.background(table.name().toString(), () -> worker.runOnce(inputs));
      } else {
        sleeping.runOnce(worker, inputs);
      }
      return worker
          .caughtUp()
          .thenRun(() -> timings.finished(Service.making(table).orElseThrow().toString()));
    }
    HostedSink sink = services.sink();
    if (sink == null || sink.rebuilding().isEmpty()) {
      return inputs;
    }
    // Another process makes this table, and half a replay must not be swapped in.
    return startAfter(
        inputs,
        "await-" + table.name(),
        () -> {
          StallTimeout stall =
              new StallTimeout(
                  services.deployment().pipeline().describe(table.name()) + " to be rebuilt",
                  LONGEST_STALL,
                  services.deployment().clock());
          ReplayCutover.awaitBacklog(services, table, workers, stall);
        });
  }

  /** A table is written after the tests that may hold it. */
  private CompletableFuture<Void> startWriting(
      TableName table, CompletableFuture<Void> made, HostedSink sink) {
    List<TableName> tests =
        services.deployment().pipeline().testsHolding(table).stream()
            .map(TestResults::evidenceOf)
            .filter(evidence -> !evidence.equals(table))
            .toList();
    return startAfter(
        CompletableFuture.allOf(made, allOf(tests.stream().map(this::writtenOf).toList())),
        "write-" + table,
        () -> writtenOf(table).complete(write(table, tests, sink)));
  }

  /** The result completes when the work does, and never if it fails. */
  private CompletableFuture<Void> startAfter(
      CompletableFuture<Void> before, String name, Runnable work) {
    CompletableFuture<Void> done = new CompletableFuture<>();
    Consumer<Slots.Slot> run =
        slot -> {
          try (slot) {
            work.run();
          }
          done.complete(null);
        };
    workers.after(
        before, () -> waiters.request(slot -> workers.background(name, () -> run.accept(slot))));
    return done;
  }

  /** False where it has left the table as it was, or could write only whole scans. */
  private boolean write(TableName table, List<TableName> tests, HostedSink sink) {
    Pipeline pipeline = services.deployment().pipeline();
    boolean followsView = pipeline.atOrBelowViews().contains(table);
    if (workers.hasEnded()
        || services.awaitsRebuild(table)
        || ((followsView || sink.rebuilding().contains(table)) && services.isBlocked(table))
        || tests.stream().anyMatch(services::isBlocked)) {
      return false;
    }
    if ((followsView && !services.tables().containsKey(table))
        || services.isMidVersion(table)
        || !tests.stream().allMatch(test -> writtenOf(test).getNow(false))) {
      sink.flushWholeScans(table);
      return false;
    }
    sink.flush(List.of(table));
    return true;
  }

  private CompletableFuture<Boolean> writtenOf(TableName table) {
    return requireNonNull(written.get(table));
  }

  private static CompletableFuture<Void> allOf(List<? extends CompletableFuture<?>> work) {
    return CompletableFuture.allOf(work.toArray(CompletableFuture<?>[]::new));
  }
}

package dev.medallion.watcher;

import static java.util.Objects.requireNonNull;

import dev.failsafe.Failsafe;
import dev.failsafe.RetryPolicy;
import dev.medallion.pipeline.BronzeTable;
import dev.medallion.pipeline.Source;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.internal.health.FaultReport;
import dev.medallion.runtime.kafka.Waiting;
import dev.medallion.schemas.MedallionException;
import dev.medallion.watcher.feed.Tally;
import dev.medallion.watcher.internal.DeltaWait;
import dev.medallion.watcher.ledger.Ledger;
import dev.medallion.watcher.ledger.Transactions;
import dev.medallion.watcher.origin.Workers;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Loads the sources of a pipeline's bronze tables into their raw topics, exactly once. Each source
 * has transactions of its own, and a thread whenever it has work, so that none holds up another.
 */
public final class FileWatcher implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(FileWatcher.class);
  private static final Duration TIME_TO_STOP = Duration.ofSeconds(3);

  /** A single run waits out no fault, but it does replace a producer that the broker has ended. */
  private static final RetryPolicy<Object> WHEN_FENCED =
      RetryPolicy.builder()
          .handleIf(Transactions::wasFenced)
          .withMaxRetries(SourceRunner.RESTARTS_IN_ONE_RUN)
          .onRetry(retry -> LOG.warn("Claiming the sources again", retry.getLastException()))
          .build();

  /**
   * A single run uses each producer again at once, so it keeps them all up to this many sources.
   */
  private static final int MOST_PRODUCERS_IN_ONE_RUN = 128;

  /**
   * What this watcher has committed. A file that an earlier run reported is not counted as refused
   * or changed again.
   */
  public record Outcome(long files, long rows, long bytes, long refused, long changed) {}

  private final Deployment deployment;
  private final Tally tally = new Tally();
  private final ScanNumbers scans;
  private final List<SourceRunner> runners;
  private final FaultBackoff starting;
  private final SourceThreads threads;
  private final CompletableFuture<Void> closed = new CompletableFuture<>();
  private volatile @Nullable Long lastScan;
  private volatile @Nullable Long resumedScan;

  public FileWatcher(Deployment deployment) {
    this.deployment = deployment;
    this.scans = new ScanNumbers(deployment.clock());
    this.starting = new FaultBackoff(deployment, "file-watcher");
    List<BronzeTable> tables = deployment.pipeline().tables(BronzeTable.class);
    ProducerLimit producers = new ProducerLimit(tables.size());
    this.runners =
        tables.stream()
            .map(
                table ->
                    new SourceRunner(deployment, table, tally, scans, producers, closed::isDone))
            .toList();
    int topicSources =
        (int) tables.stream().filter(table -> table.source() instanceof Source.Topic).count();
    this.threads = new SourceThreads(runners, topicSources, closed::isDone);
  }

  /** Lets {@code deleted_files: remove} act on the files that are missing now, however many. */
  public void confirmRemovals() {
    runners.forEach(SourceRunner::confirmRemovals);
  }

  /**
   * Loads everything that is there now, as one scan, and returns when it is committed.
   *
   * @throws MedallionException when a source could not be loaded, after the others have been
   */
  public Outcome loadOnce() {
    Consumer<SourceRunner> betweenSteps =
        runners.size() > MOST_PRODUCERS_IN_ONE_RUN ? SourceRunner::spareProducer : runner -> {};
    supervise(
        () -> {
          Failsafe.with(WHEN_FENCED).run(() -> start(betweenSteps));
          threads.loadEachOnce();
        });
    if (closed.isDone()) {
      throw new MedallionException("Stopped before the work was done.");
    }
    return outcome();
  }

  /**
   * Loads whatever arrives until {@link #close}, and waits out faults that may pass.
   *
   * @throws MedallionException when a source cannot go on, as when a second watcher has taken it
   */
  public void runUntilClosed() {
    try {
      supervise(
          () -> {
            startPatiently();
            CompletableFuture.anyOf(threads.keepLoading(), closed).join();
          });
    } finally {
      close();
    }
  }

  public Outcome outcome() {
    return new Outcome(
        tally.files().sum(),
        tally.rows().sum(),
        tally.bytes().sum(),
        tally.refused().sum(),
        tally.changed().sum());
  }

  /** A fault that is being waited out, if there is one. */
  public Optional<String> trouble() {
    return Stream.concat(Stream.of(starting.current()), runners.stream().map(SourceRunner::trouble))
        .flatMap(Optional::stream)
        .findFirst();
  }

  /** How each source was when it was last tried. For Medallion's own use. */
  public FaultReport conditions() {
    return FaultReport.allOf(runners.stream().map(SourceRunner::condition).toList());
  }

  /** The sources that wait for this, each with its reason. For Medallion's own use. */
  public Map<TableName, String> waitingFor(DeltaWait.For what) {
    Map<TableName, String> reasons = new LinkedHashMap<>();
    for (SourceRunner runner : runners) {
      runner
          .waiting()
          .current()
          .filter(wait -> wait.what() == what)
          .ifPresent(wait -> reasons.put(runner.table(), String.valueOf(wait.getMessage())));
    }
    return reasons;
  }

  /**
   * Lets the sources go on that have waited for this rebuild: by themselves while it runs, or else
   * in the next {@link #loadOnce}, which continues the last one's scan. For Medallion's own use.
   */
  public void follow(Deployment rebuilt) {
    runners.forEach(runner -> runner.waiting().follow(rebuilt));
    resumedScan = lastScan;
  }

  /** Stops within a few seconds, from any thread. What was not committed is loaded next time. */
  @Override
  public void close() {
    closed.complete(null);
    try {
      if (threads.stop(TIME_TO_STOP)) {
        synchronized (runners) {
          runners.forEach(SourceRunner::close);
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /** Every source is in the scan before any loads, so that after a kill all of them resume it. */
  private void start(Consumer<SourceRunner> betweenSteps) {
    threads.onEachSource(SourceRunner::checkNotReplaced);
    threads.onEachSource(
        runner -> {
          runner.fence();
          betweenSteps.accept(runner);
        });
    Map<TableName, Ledger> ledgers =
        Ledger.read(deployment, runners.stream().map(SourceRunner::table).toList());
    Long resumed = resumedScan;
    long scan =
        resumed != null
            ? resumed
            : scans.first(ledgers.values().stream().map(Ledger::source).toList());
    lastScan = scan;
    threads.onEachSource(
        runner -> {
          runner.claim(requireNonNull(ledgers.get(runner.table())), () -> scan);
          betweenSteps.accept(runner);
        });
  }

  private void startPatiently() {
    while (true) {
      try {
        start(SourceRunner::spareProducer);
        starting.over();
        return;
      } catch (MedallionException e) {
        if (closed.isDone() || !FaultBackoff.mayPass(e)) {
          throw e;
        }
        starting.waitOut(e);
      }
    }
  }

  /**
   * Does the work on a thread that {@link #close} may interrupt, and returns at once if it does.
   */
  private void supervise(Runnable work) {
    try {
      CompletableFuture.anyOf(CompletableFuture.runAsync(work, threads.atOnce()), closed).get();
    } catch (InterruptedException e) {
      close();
      throw Waiting.interrupted(e);
    } catch (ExecutionException | RejectedExecutionException e) {
      if (!closed.isDone()) {
        throw Workers.unchecked(e);
      }
    }
  }
}

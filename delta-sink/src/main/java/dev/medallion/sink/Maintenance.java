package dev.medallion.sink;

import dev.medallion.lake.Lake;
import dev.medallion.lake.Retention;
import dev.medallion.lake.Sweeper;
import dev.medallion.lake.TableSnapshot;
import dev.medallion.lake.rows.Repair;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.TableName;
import dev.medallion.schemas.Causes;
import java.time.Duration;
import java.util.Collection;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Deletes the files that tables no longer need: every few minutes in a running sink, and once in so
 * many versions for a pipeline that only runs briefly.
 */
final class Maintenance {
  private static final Logger LOG = LoggerFactory.getLogger(Maintenance.class);
  private static final Duration INTERVAL = Duration.ofMinutes(10);

  /** A pipeline that only ever runs briefly is swept once in this many versions. */
  private static final int VERSIONS = 100;

  private final Pipeline pipeline;
  private final String pipelineId;
  private final Lake lake;
  private final Consumer<FatalError> crashes;
  private final Map<TableName, Sweeper> sweepers = new ConcurrentHashMap<>();
  private final Map<TableName, Long> versions = new ConcurrentHashMap<>();
  private final ScheduledExecutorService timer =
      Executors.newSingleThreadScheduledExecutor(WorkerPool.daemons("sink-upkeep"));

  Maintenance(Pipeline pipeline, String pipelineId, Lake lake, Consumer<FatalError> crashes) {
    this.pipeline = pipeline;
    this.pipelineId = pipelineId;
    this.lake = lake;
    this.crashes = crashes;
  }

  /** {@code tables} are those that this copy of the sink writes just then. */
  @SuppressWarnings("FutureReturnValueIgnored") // Each sweep reports its own failure.
  void start(Supplier<Collection<TableName>> tables) {
    timer.scheduleWithFixedDelay(
        () -> tables.get().forEach(this::sweep), 1, INTERVAL.toMinutes(), TimeUnit.MINUTES);
  }

  /**
   * Sweeps a table if its version has passed a multiple of a hundred since the last call. One with
   * {@code keep_history} is swept once in any case, since its versions are to go on time.
   */
  void sweepIfDue(TableName table) {
    long version = lake.table(table).snapshot().map(TableSnapshot::version).orElse(0L);
    Long earlier = versions.put(table, version);
    boolean expires =
        pipeline.lakeSettings(table).keepHistory() != null && !sweepers.containsKey(table);
    if (earlier != null && (expires || earlier / VERSIONS != version / VERSIONS)) {
      sweep(table);
    }
  }

  /** For a table that has no worker to do it. The next run tries again after a failure. */
  void repair(TableName table) {
    attempt("repairing", table, () -> Repair.ifNeeded(lake.table(table)));
  }

  void stop() {
    timer.shutdownNow();
    sweepers.values().forEach(Sweeper::close);
  }

  private synchronized void sweep(TableName table) {
    attempt(
        "cleaning up",
        table,
        () ->
            sweepers
                .computeIfAbsent(
                    table,
                    name ->
                        new Sweeper(lake.table(name), Retention.of(pipeline.lakeSettings(name))))
                .sweep());
  }

  /** Leaves alone a table that another pipeline made in this one's place, with its history. */
  private void attempt(String doing, TableName table, Runnable work) {
    try {
      if (lake.table(table)
          .snapshot()
          .filter(found -> found.isMadeBy(pipeline.name(), pipelineId))
          .isPresent()) {
        work.run();
      }
    } catch (RuntimeException | Error e) {
      Causes.find(e, Error.class)
          .ifPresent(error -> crashes.accept(FatalError.of(doing, table.toString(), error)));
      LOG.warn("Failed while {} {}", doing, table, e);
    }
  }
}

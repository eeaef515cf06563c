package dev.medallion.sink;

import dev.medallion.lake.Lake;
import dev.medallion.lake.Retention;
import dev.medallion.lake.Sweeper;
import dev.medallion.lake.TableSnapshot;
import dev.medallion.pipeline.TableName;
import java.time.Duration;
import java.util.Collection;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Sweeps the tables: every few minutes in a running sink, and by their versions in brief runs. */
final class Upkeep {
  private static final Logger LOG = LoggerFactory.getLogger(Upkeep.class);
  private static final Duration INTERVAL = Duration.ofMinutes(10);

  /** A pipeline that only ever runs briefly is swept once in this many versions. */
  private static final int VERSIONS = 100;

  private final Lake lake;
  private final Map<TableName, Sweeper> sweepers = new ConcurrentHashMap<>();
  private final Map<TableName, Long> versions = new ConcurrentHashMap<>();
  private final ScheduledExecutorService timer =
      Executors.newSingleThreadScheduledExecutor(
          task -> {
            Thread thread = new Thread(task, "sink-upkeep");
            thread.setDaemon(true);
            return thread;
          });

  Upkeep(Lake lake) {
    this.lake = lake;
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Each sweep reports its own failure.
  void start(Collection<TableName> tables) {
    timer.scheduleWithFixedDelay(
        () -> tables.forEach(this::sweep), 1, INTERVAL.toMinutes(), TimeUnit.MINUTES);
  }

  /** Sweeps a table if its version has passed a multiple of a hundred since the last call. */
  void sweepIfDue(TableName table) {
    long version = lake.table(table).snapshot().map(TableSnapshot::version).orElse(0L);
    Long earlier = versions.put(table, version);
    if (earlier != null && earlier / VERSIONS != version / VERSIONS) {
      sweep(table);
    }
  }

  void stop() {
    timer.shutdownNow();
  }

  private synchronized void sweep(TableName table) {
    try {
      sweepers
          .computeIfAbsent(table, name -> new Sweeper(lake.table(name), Retention.DEFAULT))
          .sweep();
    } catch (RuntimeException e) {
      LOG.warn("Could not clean up {}", table, e);
    }
  }
}

package dev.medallion.sink;

import dev.medallion.lake.DeltaTable;
import dev.medallion.lake.TableSnapshot;
import dev.medallion.lake.rows.Repair;
import dev.medallion.lake.rows.TableLayout;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.kafka.Cluster;
import dev.medallion.runtime.progress.internal.ProgressLog;
import dev.medallion.schemas.Causes;
import dev.medallion.schemas.MedallionException;
import dev.medallion.sink.internal.judge.TableVersion;
import dev.medallion.sink.internal.write.Provenance;
import dev.medallion.sink.internal.write.TableWriter;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps one table current, in turns on the sink's {@link WorkerPool}. After a fault it starts again
 * from what the table holds.
 */
final class TableWorker implements WorkerPool.Work {
  private static final Logger LOG = LoggerFactory.getLogger(TableWorker.class);

  /** {@code due} is when the table is opened at the latest, by {@link System#nanoTime}. */
  private record Start(DeltaSink.Mode mode, ProgressLog reports, long due) {}

  private final SinkContext sink;
  private final Provenance provenance;
  private final DeltaTable table;
  private final TableLayout layout;
  private final WorkerPool.Task task;
  private final WrittenTable written;
  private final WriteFault fault;
  private final Flushes flushes;
  private final Lock turn = new ReentrantLock();
  private volatile @Nullable Start start;
  private volatile @Nullable CommitLoop loop;
  private volatile boolean assigned = true;
  private volatile boolean closed;

  /** True until the first opening, for which {@link TableWorkers} has just checked the offsets. */
  private boolean checked = true;

  /** Refuses a table that, at the version {@code found}, is not the sink's to write. */
  TableWorker(
      SinkContext sink, Provenance provenance, DeltaTable table, @Nullable TableSnapshot found) {
    this.sink = sink;
    this.provenance = provenance;
    this.table = table;
    this.layout =
        TableLayout.of(
            sink.deployment().pipeline(),
            table,
            message -> sink.deployment().warn(provenance.table(), message));
    this.written = new WrittenTable(sink.deployment().topics(), provenance, table, found);
    this.fault = new WriteFault(sink.deployment(), provenance.title());
    this.task = sink.pool().add("sink-" + provenance.table(), this);
    this.flushes = new Flushes(provenance.topic(), task::nanoTime);
  }

  TableName name() {
    return provenance.table();
  }

  List<TopicPartition> partitions() {
    return provenance.partitions();
  }

  boolean isRebuilding() {
    return written.isRebuilding() && (assigned || written.lookInLake().isEmpty());
  }

  /** Empty while the table's current generation has none, or its worker has yet to open it. */
  Optional<TableVersion> version() {
    return assigned ? written.scans().version() : written.lookInLake();
  }

  /** Whether this copy of the sink is to write the table. */
  boolean isAssigned() {
    return assigned;
  }

  boolean isAtWork() {
    return assigned && !closed;
  }

  WriteFault fault() {
    return fault;
  }

  Flushes flushes() {
    return flushes;
  }

  WrittenTable written() {
    return written;
  }

  void start(DeltaSink.Mode mode, ProgressLog reports, Duration delay) {
    start = new Start(mode, reports, System.nanoTime() + delay.toNanos());
    task.wake();
  }

  /** A table that is taken away loses what was not committed. Its next writer reads that again. */
  void setAssigned(boolean now) {
    if (assigned != now) {
      assigned = now;
      task.wake();
    }
  }

  FlushRequest request(Map<TopicPartition, Long> ends, FlushRequest.MidScan midScan) {
    FlushRequest flush = flushes.add(ends, midScan);
    task.wake();
    return flush;
  }

  /** Waits for as long as the table makes progress, or for {@code patience} while it fails. */
  boolean await(FlushRequest flush, Duration patience) {
    return flushes.await(flush, () -> failIfHopeless(flush, patience));
  }

  void stop() {
    closed = true;
  }

  /** Call it once the pool has stopped. A turn that is still under way cleans up by itself. */
  void cleanUp() {
    if (turn.tryLock()) {
      try {
        closeLoop();
      } finally {
        turn.unlock();
      }
    }
  }

  void committed(TableWriter writer) {
    sink.commits().accept(name());
    flushes.whileWriting(
        () -> {
          try {
            writer.compactIfDue();
          } catch (MedallionException e) {
            LOG.warn("Could not compact {}; the next commit tries again", name(), e);
          }
          return true;
        });
  }

  @Override
  public Duration takeTurn() {
    turn.lock();
    try {
      return work();
    } catch (RuntimeException | Error e) {
      closeLoop();
      failed(e);
      return Duration.ZERO;
    } finally {
      turn.unlock();
    }
  }

  @Override
  public void stopWaiting() {
    Optional.ofNullable(loop).ifPresent(CommitLoop::stopWaiting);
  }

  private Duration work() {
    if (!isAtWork()) {
      closeLoop();
      checked = false;
      if (!assigned) {
        fault.forget();
        written.scans().forget();
        flushes.passOver();
      }
      return WorkerPool.UNTIL_WOKEN;
    }
    if (start == null || fault.isLasting()) {
      return WorkerPool.UNTIL_WOKEN;
    }
    Duration backoff = fault.untilRetry();
    if (!backoff.isZero()) {
      return backoff;
    }
    if (loop == null) {
      long early = start.due() - System.nanoTime();
      if (early > 0 && flushes.isEmpty()) {
        return Duration.ofNanos(early);
      }
      loop = openLoop(start);
    }
    Optional<Duration> sleep = Optional.ofNullable(loop).flatMap(CommitLoop::takeTurn);
    if (sleep.isEmpty() || closed) {
      closeLoop();
    }
    return sleep.orElse(Duration.ZERO);
  }

  /**
   * Null when another writer came first. A writer holds nothing that needs closing until it is
   * given records.
   */
  private @Nullable CommitLoop openLoop(Start how) {
    Deployment deployment = sink.deployment();
    Cluster cluster = deployment.cluster();
    boolean isChecked = checked;
    checked = false;
    TableWriter writer = new TableWriter(deployment, provenance, table, layout);
    written.noteOpened(writer);
    if (!isChecked) {
      provenance.checkTopic(cluster.topicIds().get(provenance.topic()));
      provenance.checkOffsets(
          writer.committedOffsets(), cluster.starts(partitions()), cluster.ends(partitions()));
    }
    if (!writer.isReplacing()
        && !flushes.whileWriting(
            () -> {
              Repair.ifNeeded(table);
              return writer.applySettings();
            })) {
      return null;
    }
    written.scans().follow(how.reports());
    return new CommitLoop(
        this,
        task,
        writer,
        new SinkConsumer(cluster, sink.topics(), writer.committedOffsets(), task::wake),
        new CommitGate(deployment, name(), sink.gates().apply(name()), how.reports(), task::wake),
        CommitPolicy.of(deployment.pipeline(), name(), how.mode()),
        how.mode());
  }

  private void closeLoop() {
    CommitLoop last = loop;
    loop = null;
    written.scans().stop();
    try {
      Optional.ofNullable(last).ifPresent(CommitLoop::close);
    } catch (RuntimeException e) {
      LOG.debug("The writer of {} did not close", name(), e);
    }
  }

  /** By now the table's buffers are let go, so there is room for a message even on a full heap. */
  private void failed(Throwable failure) {
    Error error = Causes.find(failure, Error.class).orElse(null);
    if (error != null) {
      FatalError crash = FatalError.of("writing", provenance.title(), error);
      sink.crashes().accept(crash);
      fault.crashed(crash);
    } else if (!closed) {
      fault.failed(failure);
    }
  }

  private void failIfHopeless(FlushRequest flush, Duration patience) {
    if (closed || start == null) {
      throw new MedallionException(
          "The sink stopped before " + provenance.title() + " was written.");
    }
    fault.failIfHopeless(flush, patience);
  }
}

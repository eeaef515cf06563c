package dev.medallion.sink;

import dev.medallion.pipeline.Layer;
import dev.medallion.sink.CommitGate.State;
import dev.medallion.sink.internal.write.TableWriter;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * Reads a topic from the table's offsets and commits when that is due. It ends with a stop, a
 * fault, or a commit that another sink has made first. It keeps the rows that it has read while it
 * sleeps.
 */
final class CommitLoop implements AutoCloseable {
  /** How often an idle table is checked for having been deleted, or for its first columns. */
  private static final Duration IDLE = Duration.ofSeconds(10);

  /** How long a table that does not exist waits for rows before it is created empty. */
  private static final Duration FIRST_ROWS = Duration.ofSeconds(3);

  /** A meta table commits records that change nothing only once it has passed this many. */
  private static final long UNRECORDED_OFFSETS = 10_000;

  /** How soon a shut gate is tried again if no record or report comes. */
  private static final Duration GATE_SHUT = Duration.ofSeconds(1);

  /** How soon a test that is about to answer is asked again. */
  private static final Duration TEST_DUE = Duration.ofMillis(20);

  /** How long a flush waits for a scan that another process has yet to end. */
  private static final Duration END_OF_SCAN = Duration.ofSeconds(10);

  /** How long a table that has more to read keeps its thread while others wait for one. */
  private static final Duration TIME_SLICE = Duration.ofMillis(500);

  /** What it waits for: the time, and with {@code reads} also records. */
  private record Wait(Duration time, boolean reads) {}

  private final TableWorker worker;
  private final Flushes flushes;
  private final WorkerPool.Task task;
  private final TableWriter writer;
  private final SinkConsumer consumer;
  private final CommitGate gate;
  private final CommitPolicy policy;
  private final boolean continuous;
  private final boolean isMeta;
  private boolean waiting;
  private boolean quarantined;
  private long firstWaiting;
  private long lastWaiting;
  private long pauseEnd = System.nanoTime();
  private long nextCheck = System.nanoTime() + FIRST_ROWS.toNanos();

  CommitLoop(
      TableWorker worker,
      WorkerPool.Task task,
      TableWriter writer,
      SinkConsumer consumer,
      CommitGate gate,
      CommitPolicy policy,
      DeltaSink.Mode mode) {
    this.worker = worker;
    this.flushes = worker.flushes();
    this.task = task;
    this.writer = writer;
    this.consumer = consumer;
    this.gate = gate;
    this.policy = policy;
    this.continuous = mode == DeltaSink.Mode.CONTINUOUS;
    this.isMeta = worker.name().layer() == Layer.META;
    if (task.hasOwnThread()) {
      // It will never have to sleep, and a consumer of its own hears of records soonest.
      consumer.expectRecords();
    }
  }

  /**
   * Works until another table needs the thread, or until there is nothing to read and no consumer
   * to wait in. Gives how long to sleep, or nothing when this loop is of no more use.
   */
  Optional<Duration> takeTurn() {
    long sliceStart = System.nanoTime();
    while (worker.isAtWork()) {
      if (!waiting) {
        noteWritten(consumer.positions());
      }
      Wait wait = commitIfDue(consumer.positions());
      if (wait == null) {
        break;
      }
      boolean hasMore =
          wait.reads() && (!consumer.isCaughtUp() || flushes.anyBeyond(consumer.positions()));
      if (hasMore) {
        if (!consumer.isAwake() || consumer.isConnecting()) {
          sliceStart = System.nanoTime();
        } else if (System.nanoTime() - sliceStart > TIME_SLICE.toNanos() && task.othersWait()) {
          consumer.sleep();
          return Optional.of(Duration.ZERO);
        }
        await(new Wait(Collections.min(List.of(wait.time(), TIME_SLICE)), true));
      } else if (consumer.isAwake() && task.idle(() -> await(wait))) {
        sliceStart = System.nanoTime();
      } else {
        consumer.sleep();
        return Optional.of(wait.time());
      }
    }
    return Optional.empty();
  }

  /** From any thread. */
  void stopWaiting() {
    consumer.wake();
  }

  @Override
  public void close() {
    try (writer;
        gate) {
      consumer.close();
    }
  }

  /** Null when another writer has come first. */
  private @Nullable Wait commitIfDue(Map<TopicPartition, Long> positions) {
    List<FlushRequest> reached = flushes.reachedBy(positions);
    State state =
        reached.isEmpty()
            ? State.OPEN
            : mayBeMidScan(reached) ? gate.at(positions, consumer.rowsEnds()) : gate.whenDone();
    if (state != State.OPEN) {
      if (!keepBack(state)) {
        return null;
      }
      flushes.complete(givenUp(reached, state), false);
    } else if (!reached.isEmpty()) {
      writer.contents().adoptLatestSchema();
      if (!commit(positions)) {
        return null;
      }
      flushes.complete(reached, quarantined);
      quarantined = false;
    } else if (continuous
        && !waiting
        && System.nanoTime() - nextCheck > 0
        && !writer.isReplacing()) {
      if (!writer.holdsRows()) {
        writer.contents().adoptLatestSchema();
      }
      if (!commit(positions)) {
        return null;
      }
    } else if (waiting && untilDue().compareTo(Duration.ZERO) <= 0) {
      state = gate.at(positions, consumer.rowsEnds());
      if (!(state == State.OPEN ? commit(positions) : keepBack(state))) {
        return null;
      }
    }
    if (state == State.AWAITING_TEST && (!reached.isEmpty() || flushes.isEmpty())) {
      // Were it to read on, it would never be at the same scans as a test that lags it.
      boolean isLate = System.nanoTime() - lastWaiting > END_OF_SCAN.toNanos();
      return new Wait(isLate ? GATE_SHUT : TEST_DUE, false);
    }
    Duration idle = continuous && !writer.exists() ? FIRST_ROWS : IDLE;
    Duration time = state != State.OPEN ? GATE_SHUT : waiting ? untilDue() : idle;
    return new Wait(Collections.max(List.of(time, Duration.ofMillis(1))), true);
  }

  private void await(Wait wait) {
    if (!wait.reads()) {
      consumer.rest(wait.time());
      return;
    }
    Map<TopicPartition, Long> before = consumer.positions();
    if (consumer.poll(wait.time(), writer::accept)) {
      lastWaiting = System.nanoTime();
      firstWaiting = waiting ? firstWaiting : lastWaiting;
      waiting = true;
    }
    if (!consumer.positions().equals(before)) {
      flushes.progressed();
    }
  }

  /**
   * Rows go on coming while a running pipeline swaps a replay in, or while another process makes
   * the table.
   */
  private boolean mayBeMidScan(List<FlushRequest> reached) {
    return reached.stream()
        .anyMatch(
            flush ->
                flush.midScan() == FlushRequest.MidScan.SKIP
                    || (continuous && (writer.isReplacing() || gate.hasTests())));
  }

  /** The flushes that end with the table left as it is. */
  private static List<FlushRequest> givenUp(List<FlushRequest> reached, State state) {
    return reached.stream()
        .filter(
            flush ->
                state == State.FAILING_TEST
                    || ((flush.midScan() == FlushRequest.MidScan.SKIP
                            || state == State.AWAITING_TEST)
                        && System.nanoTime() - flush.asked() > END_OF_SCAN.toNanos()))
        .toList();
  }

  /**
   * Lets the records wait. Where a first load fails a test, readers get a table with no rows. False
   * when another writer has come first.
   */
  private boolean keepBack(State state) {
    if (state == State.FAILING_TEST && !writer.exists()) {
      if (!flushes.whileWriting(writer::createEmpty)) {
        return false;
      }
      worker.written().scans().written(writer.snapshot(), Map.of(), Map.of());
      worker.committed(writer);
    }
    if (writer.contents().isCrowded()) {
      flushes.whileWriting(
          () -> {
            writer.makeRoom();
            return true;
          });
    }
    return true;
  }

  private Duration untilDue() {
    if (writer.isReplacing()) {
      return IDLE;
    }
    if (writer.contents().isCrowded()) {
      return Duration.ZERO;
    }
    boolean caughtUp = consumer.isCaughtUp();
    if (writer.contents().isMidUpdate() && !caughtUp) {
      return IDLE;
    }
    long now = System.nanoTime();
    return policy.remaining(
        Duration.ofNanos(now - firstWaiting),
        Duration.ofNanos(now - lastWaiting),
        caughtUp,
        Duration.ofNanos(pauseEnd - now));
  }

  /** Commits if there is anything to record. False when another writer has come first. */
  private boolean commit(Map<TopicPartition, Long> positions) {
    long start = System.nanoTime();
    boolean sentReports = writer.confirmQuarantined();
    quarantined |= sentReports;
    long unrecorded = sum(positions) - sum(writer.committedOffsets());
    // Retention may delete what changed nothing, so other tables record having passed even that.
    boolean needed =
        sentReports
            || !writer.exists()
            || writer.isReplacing()
            || writer.contents().changed()
            || unrecorded > (isMeta ? UNRECORDED_OFFSETS : 0);
    if (needed ? !flushes.whileWriting(() -> writer.commit(positions)) : writer.isOvertaken()) {
      return false;
    }
    waiting = false;
    noteWritten(positions);
    long end = System.nanoTime();
    pauseEnd = end + (end - start);
    nextCheck = end + IDLE.toNanos();
    worker.fault().recovered();
    if (needed) {
      worker.committed(writer);
    }
    return true;
  }

  private void noteWritten(Map<TopicPartition, Long> positions) {
    worker.written().noteWritten(writer, positions, consumer.rowsEnds());
  }

  private static long sum(Map<TopicPartition, Long> offsets) {
    return offsets.values().stream().mapToLong(Long::longValue).sum();
  }
}

package dev.medallion.sink;

import dev.medallion.pipeline.Layer;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.TopicPartition;

/**
 * One stretch of following a topic: from the table's offsets until a stop, a fault or a lost race.
 */
final class Follower {
  /** How often an idle table is checked for having been deleted, or for its first columns. */
  private static final Duration IDLE = Duration.ofSeconds(10);

  /** How long a table that does not exist waits for rows before it is created empty. */
  private static final Duration FIRST_ROWS = Duration.ofSeconds(3);

  /** Records that change nothing in a meta table are read again at most this many times over. */
  private static final long UNRECORDED_OFFSETS = 10_000;

  private final TableWorker worker;
  private final TableWriter writer;
  private final Feed feed;
  private final Pace pace;
  private final boolean isMeta;
  private boolean waiting;
  private boolean quarantined;
  private long firstWaiting;
  private long lastWaiting;
  private long restedAt = System.nanoTime();
  private long nextCheck = System.nanoTime() + FIRST_ROWS.toNanos();

  Follower(TableWorker worker, TableWriter writer, Feed feed, Pace pace) {
    this.worker = worker;
    this.writer = writer;
    this.feed = feed;
    this.pace = pace;
    this.isMeta = worker.name().layer() == Layer.META;
  }

  /** Returns when the worker closes, or when the table must be read afresh. */
  void follow(boolean looksAround) {
    Map<TopicPartition, Long> positions = writer.committedOffsets();
    worker.settled(positions, feed.rowsEnds());
    while (!worker.isClosed()) {
      List<Flush> reached = worker.flushesReachedBy(positions);
      if (!reached.isEmpty()) {
        writer.contents().adoptLatestSchema();
        if (!commit(positions)) {
          return;
        }
        worker.complete(reached, quarantined);
        quarantined = false;
      } else if (looksAround
          && !waiting
          && System.nanoTime() - nextCheck > 0
          && !writer.isReplacing()) {
        if (!writer.holdsRows()) {
          writer.contents().adoptLatestSchema();
        }
        if (!commit(positions)) {
          return;
        }
      } else if (waiting && untilDue().compareTo(Duration.ZERO) <= 0 && !commit(positions)) {
        return;
      }
      if (!waiting) {
        worker.settled(positions, feed.rowsEnds());
      }
      Duration wait = waiting ? untilDue() : looksAround && !writer.exists() ? FIRST_ROWS : IDLE;
      boolean gotRecords =
          feed.poll(Collections.max(List.of(wait, Duration.ofMillis(1))), writer::accept);
      Map<TopicPartition, Long> now = feed.positions();
      if (!now.equals(positions)) {
        positions = now;
        worker.progressed();
      }
      if (gotRecords) {
        lastWaiting = System.nanoTime();
        firstWaiting = waiting ? firstWaiting : lastWaiting;
        waiting = true;
      }
    }
  }

  private Duration untilDue() {
    if (writer.isReplacing()) {
      return IDLE;
    }
    if (writer.contents().isCrowded()) {
      return Duration.ZERO;
    }
    boolean caughtUp = feed.isCaughtUp();
    if (writer.contents().isMidUpdate() && !caughtUp) {
      return IDLE;
    }
    long now = System.nanoTime();
    return pace.remaining(
        Duration.ofNanos(now - firstWaiting),
        Duration.ofNanos(now - lastWaiting),
        caughtUp,
        Duration.ofNanos(restedAt - now));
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
    if (needed ? !worker.whileWriting(() -> writer.commit(positions)) : writer.isOvertaken()) {
      return false;
    }
    waiting = false;
    worker.settled(positions, feed.rowsEnds());
    long end = System.nanoTime();
    restedAt = end + (end - start);
    nextCheck = end + IDLE.toNanos();
    worker.recovered();
    if (needed) {
      worker.committed(writer);
    }
    return true;
  }

  private static long sum(Map<TopicPartition, Long> offsets) {
    return offsets.values().stream().mapToLong(Long::longValue).sum();
  }
}

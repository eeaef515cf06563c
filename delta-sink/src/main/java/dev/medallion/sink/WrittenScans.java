package dev.medallion.sink;

import dev.medallion.lake.TableSnapshot;
import dev.medallion.pipeline.Layer;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.catalog.Topics;
import dev.medallion.runtime.progress.Cut;
import dev.medallion.runtime.progress.WholeScans;
import dev.medallion.runtime.progress.internal.ProgressLog;
import dev.medallion.runtime.progress.internal.ScanTracker;
import dev.medallion.runtime.progress.internal.Upstream;
import dev.medallion.sink.internal.judge.TableVersion;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** Which scans one Delta table holds wholly. Its worker writes this, and any thread may read it. */
final class WrittenScans {
  private final Topics topics;
  private final TableName table;
  private @Nullable ScanTracker tracker;
  private Map<TopicPartition, Long> offsets = Map.of();
  private Map<TopicPartition, Long> rowsEnds = Map.of();
  private @Nullable TableSnapshot snapshot;

  WrittenScans(Topics topics, TableName table) {
    this.topics = topics;
    this.table = table;
  }

  /** Starts anew, since a table whose folder was deleted is written again from offset 0. */
  synchronized void follow(ProgressLog reports) {
    forget();
    // Every service writes to the meta topics, and none reports on them.
    if (table.layer() != Layer.META) {
      tracker = new ScanTracker(reports, Upstream.of(topics, table), () -> {});
    }
  }

  /** Also for a table that goes to another copy. Its version would be old if it came back. */
  synchronized void forget() {
    offsets = Map.of();
    snapshot = null;
  }

  /** This version holds every record before these offsets. */
  synchronized void written(
      @Nullable TableSnapshot version,
      Map<TopicPartition, Long> next,
      Map<TopicPartition, Long> afterRows) {
    snapshot = version;
    offsets = next;
    rowsEnds = afterRows;
    // The tracker keeps only so many reports, and lets go of those that the table has passed.
    wholeScans();
  }

  synchronized WholeScans wholeScans() {
    return tracker == null || offsets.isEmpty()
        ? WholeScans.UNKNOWN
        : tracker.at(
            partition -> offsets.getOrDefault(partition, 0L),
            writer -> rowsEnds.getOrDefault(writer.partition(), 0L));
  }

  synchronized Optional<TableVersion> version() {
    return Optional.ofNullable(snapshot).map(newest -> new TableVersion(newest, wholeScans()));
  }

  synchronized Optional<Cut> latestCut() {
    return Optional.ofNullable(tracker).flatMap(ScanTracker::latestCut);
  }

  synchronized void stop() {
    if (tracker != null) {
      tracker.close();
      tracker = null;
    }
  }
}

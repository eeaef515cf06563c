package dev.medallion.sink;

import dev.medallion.pipeline.BronzeTable;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.SilverTable;
import dev.medallion.pipeline.TableDefinition;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.Notices;
import dev.medallion.runtime.catalog.Topics;
import dev.medallion.runtime.progress.WholeScans;
import dev.medallion.runtime.progress.internal.ProgressLog;
import dev.medallion.runtime.progress.internal.ScanReport;
import dev.medallion.runtime.progress.internal.ScanTracker;
import dev.medallion.runtime.progress.internal.Upstream;
import dev.medallion.sink.internal.judge.HoldGate;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * Holds a table's commits back while its topic ends in the middle of a replaced file, of an
 * extract, or of a view's changes, so that readers never see part of one. All end with their scan.
 * It also holds back rows that have not passed the tests with {@code else: hold}. For one thread.
 */
final class CommitGate implements AutoCloseable {
  private static final Duration LONG_WAIT = Duration.ofMinutes(1);
  private static final Duration BETWEEN_LOOKS = Duration.ofMillis(250);

  /** Whether a table may be committed, and if not, why. */
  enum State {
    OPEN,
    MID_SCAN,
    AWAITING_TEST,
    FAILING_TEST
  }

  /** A source whose scans must be whole, and the watcher's reports on its raw topic. */
  private record Guarded(String source, TopicPartition raw, ScanTracker reports) {}

  private final Deployment deployment;
  private final TableName table;
  private final HoldGate tests;
  private final List<Guarded> guarded;
  private final @Nullable ScanTracker written;
  private @Nullable Long shutSince;
  private long nextLook = System.nanoTime();
  private boolean warned;

  /** {@code onReport} runs when the gate may have opened. */
  CommitGate(
      Deployment deployment,
      TableName table,
      HoldGate tests,
      ProgressLog reports,
      Runnable onReport) {
    this.tests = tests;
    this.deployment = deployment;
    this.table = table;
    Topics topics = deployment.topics();
    Set<TableName> needed = needingWholeScans(deployment.pipeline(), table);
    Set<String> tested = tests.sources();
    guarded =
        deployment.pipeline().tables(BronzeTable.class).stream()
            .map(BronzeTable::name)
            .filter(
                source ->
                    needed.contains(source)
                        || (!tested.isEmpty()
                            && tested.contains(topics.catalog().storedName(source))))
            .map(
                source -> {
                  String stored = topics.catalog().storedName(source);
                  TopicPartition raw = new TopicPartition(topics.raw(source), 0);
                  Upstream watcher = new Upstream(ScanReport.nameOf(raw), Set.of(stored), raw);
                  return new Guarded(
                      stored, raw, new ScanTracker(reports, List.of(watcher), () -> {}));
                })
            .toList();
    written =
        guarded.isEmpty() ? null : new ScanTracker(reports, Upstream.of(topics, table), onReport);
  }

  /** Whether the records before these offsets may be committed. The offsets never go back. */
  State at(Map<TopicPartition, Long> positions, Map<TopicPartition, Long> rowsEnds) {
    if (written == null) {
      return byTests(WholeScans.UNKNOWN);
    }
    WholeScans scans =
        written.at(
            partition -> positions.getOrDefault(partition, 0L),
            writer -> rowsEnds.getOrDefault(writer.partition(), 0L));
    if (scans.exact() || onlyOthersAreUnfinished(scans)) {
      shutSince = null;
      return byTests(scans);
    }
    warnIfLong();
    return State.MID_SCAN;
  }

  /** The same once the table's maker is done, and the views of its tests have been written. */
  State whenDone() {
    return tests.allPass() ? State.OPEN : State.FAILING_TEST;
  }

  boolean hasTests() {
    return tests.hasTests();
  }

  @Override
  public void close() {
    guarded.forEach(source -> source.reports().close());
    if (written != null) {
      written.close();
    }
  }

  private State byTests(WholeScans scans) {
    return switch (tests.at(scans)) {
      case PASSED -> State.OPEN;
      case AWAITED -> State.AWAITING_TEST;
      case OVERTAKEN -> State.MID_SCAN;
      case FAILED -> State.FAILING_TEST;
    };
  }

  /**
   * Another source, such as a busy topic, may never pause. It need not, if these have nothing more.
   */
  private boolean onlyOthersAreUnfinished(WholeScans scans) {
    if (guarded.size() == deployment.topics().sources(table).size()
        || System.nanoTime() - nextLook < 0) {
      return false;
    }
    nextLook = System.nanoTime() + BETWEEN_LOOKS.toNanos();
    Map<TopicPartition, Long> ends =
        deployment.cluster().ends(guarded.stream().map(Guarded::raw).toList());
    return guarded.stream()
        .allMatch(
            each -> {
              long end = ends.getOrDefault(each.raw(), 0L);
              // The last offset is the marker of a transaction.
              WholeScans all = each.reports().at(partition -> end, writer -> end - 1);
              return all.exact() && all.of(each.source()).equals(scans.of(each.source()));
            });
  }

  private void warnIfLong() {
    long now = System.nanoTime();
    if (shutSince == null) {
      shutSince = now;
    } else if (!warned && now - shutSince > LONG_WAIT.toNanos()) {
      warned = true;
      deployment
          .notices()
          .tell(
              Notices.Level.WARN,
              ("%s has waited a minute for a scan to end, so that readers see no part of one."
                      + " A large load ends by itself. Otherwise see whether a source or a table above it has stopped.")
                  .formatted(deployment.pipeline().describe(table)));
    }
  }

  /**
   * The tables at or above this one that take rows back, or that feed snapshots or a view on the
   * way to it.
   */
  private static Set<TableName> needingWholeScans(Pipeline pipeline, TableName table) {
    Set<TableName> above = new HashSet<>(Set.of(table));
    Set<TableName> needing = new HashSet<>();
    List<TableDefinition> all = pipeline.tablesAndTests();
    // Backwards, so that each table comes before those that it reads.
    for (int i = all.size() - 1; i >= 0; i--) {
      TableDefinition each = all.get(i);
      if (above.contains(each.name())) {
        above.addAll(each.inputs());
        if (needing.contains(each.name())
            || each.view() != null
            || (each instanceof SilverTable silver && silver.readsSnapshots())
            || (each instanceof BronzeTable bronze && bronze.takesRowsBack())) {
          needing.add(each.name());
          needing.addAll(each.inputs());
        }
      }
    }
    return needing;
  }
}

package dev.medallion.sink.internal.judge;

import dev.medallion.lake.Lake;
import dev.medallion.lake.status.internal.MetaTests;
import dev.medallion.lake.status.internal.TestResults;
import dev.medallion.lake.status.internal.TestStatus;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.SqlTable;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.TableTest;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.Notices;
import dev.medallion.runtime.progress.WholeScans;
import dev.medallion.runtime.progress.internal.SourceScans;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Keeps meta.tests current, and tells when a test starts and stops failing. Thread-safe. */
public final class TestJudge {
  /**
   * How long a test over several sources must fail before it counts. Each source has its own
   * watcher thread, which takes up to three seconds to see a file.
   */
  public static final Duration GRACE = Duration.ofSeconds(5);

  private final Deployment deployment;
  private final Pipeline pipeline;
  private final Lake lake;
  private final TableVersion.Lookup versions;
  private final Function<Set<String>, SourceScans> sourceScans;
  private final TestResults results;
  private final MetaTests table;
  private final StoppedQueries stopped;
  private final Map<TableName, TableVersion> recomputed = new HashMap<>();
  private final Map<TableTest, PendingResult> pending = new HashMap<>();
  private @Nullable Map<TableTest, TestStatus> stored;

  public TestJudge(
      Deployment deployment,
      Lake lake,
      TableVersion.Lookup versions,
      Function<Set<String>, SourceScans> sourceScans) {
    this.deployment = deployment;
    this.pipeline = deployment.pipeline();
    this.lake = lake;
    this.versions = versions;
    this.sourceScans = sourceScans;
    this.results = new TestResults(pipeline, lake, deployment.clock());
    this.table = new MetaTests(pipeline, lake);
    this.stopped = new StoppedQueries(lake, versions);
  }

  /** Call it after each refresh of the {@code sql} tables, which have no topic to follow. */
  public synchronized void noteSqlTables() {
    for (TableTest test : pipeline.tests()) {
      TableName name = TestResults.evidenceOf(test);
      if (pipeline.table(name) instanceof SqlTable) {
        lake.table(name)
            .snapshot()
            .ifPresent(now -> recomputed.put(name, new TableVersion(now, WholeScans.UNKNOWN)));
      }
    }
  }

  /**
   * For a running pipeline, again and again.
   *
   * @param problems why a query that this process runs has stopped, if it has
   */
  public synchronized void judge(Function<TableName, Optional<String>> problems) {
    judge(problems, Set.of(), GRACE);
  }

  /** Forgets what it knows, since another copy of the sink judges the tests now. */
  public synchronized void standDown() {
    stored = null;
    pending.clear();
    recomputed.clear();
  }

  /**
   * For the end of a run. Gives the tests that fail.
   *
   * @param done the views that are known to have written all that their sources hold
   */
  public synchronized List<TestStatus> judgeLast(
      Function<TableName, Optional<String>> problems, Set<TableName> done) {
    pending.clear();
    return judge(problems, done, Duration.ZERO).stream().filter(TestStatus::failed).toList();
  }

  private List<TestStatus> judge(
      Function<TableName, Optional<String>> problems, Set<TableName> done, Duration grace) {
    Map<TableTest, TestStatus> before = stored == null ? table.read() : stored;
    Map<TableTest, TestStatus> after = new HashMap<>(before);
    for (TableTest test : pipeline.tests()) {
      TestStatus last = before.getOrDefault(test, TestStatus.notJudged(test));
      problem(test, problems, done)
          .or(() -> result(last, done, grace))
          .filter(now -> now.state() != TestStatus.State.NOT_JUDGED)
          .ifPresent(now -> after.put(test, now));
    }
    List<TestStatus> all =
        pipeline.tests().stream().filter(after::containsKey).map(after::get).toList();
    if (stored == null || !after.equals(before)) {
      // The events go first, so that a crash may repeat one but never loses one.
      all.forEach(now -> tellOfChange(before.get(now.test()), now, !grace.isZero()));
      stored = null;
      table.write(all);
      stored = after;
    }
    return all;
  }

  private Optional<TestStatus> problem(
      TableTest test, Function<TableName, Optional<String>> problems, Set<TableName> done) {
    return Optional.ofNullable(test.query())
        .filter(query -> !done.contains(query.name()))
        .flatMap(query -> problems.apply(query.name()).or(() -> stopped.reason(query.name())))
        .map(reason -> TestStatus.broken(test, pipeline.secrets().hide(reason)));
  }

  /** Empty while the last result stands. */
  private Optional<TestStatus> result(TestStatus last, Set<TableName> done, Duration grace) {
    TableTest test = last.test();
    TableName name = TestResults.evidenceOf(test);
    TableVersion version =
        recomputed.containsKey(name) ? recomputed.get(name) : versions.of(name).orElse(null);
    if (version == null) {
      return Optional.empty();
    }
    TestStatus now = results.of(test, version.snapshot());
    // A source that hangs in the middle of a scan must not keep "fresh" from failing.
    if (done.contains(name)
        || test.fresh() != null
        || (now.state() == last.state() && last.problem() == null)) {
      pending.remove(test);
      return Optional.of(now);
    }
    return Optional.of(now).filter(changed -> isConfirmed(changed, version.scans(), grace));
  }

  private boolean isConfirmed(TestStatus changed, WholeScans judged, Duration grace) {
    TableName query = TestResults.evidenceOf(changed.test());
    Set<String> sources = deployment.topics().sources(query);
    boolean isSql = recomputed.containsKey(query);
    // DuckDB reads tables that are committed one after another, even where they have one source.
    boolean mayPass =
        changed.failed() && (isSql ? pipeline.table(query).inputs().size() : sources.size()) > 1;
    Instant now = deployment.clock().instant();
    PendingResult waiting = pending.get(changed.test());
    if (waiting == null || waiting.state() != changed.state()) {
      waiting = new PendingResult(changed.state(), mayPass ? now.plus(grace) : now);
      pending.put(changed.test(), waiting);
    }
    boolean confirmed =
        waiting.isConfirmed(
            now,
            judged,
            () ->
                isSql
                    ? SourceScans.NONE
                    : mayPass
                        ? sourceScans.apply(sources)
                        : sourceScans.apply(sources).onlyEnded());
    if (confirmed) {
      pending.remove(changed.test());
    }
    return confirmed;
  }

  /** The end of a run names every failing test itself, also those that failed before. */
  private void tellOfChange(@Nullable TestStatus before, TestStatus now, boolean isRunning) {
    boolean changed = now.failed() != (before != null && before.failed());
    // An event of the level error would be taken for the reason why the table has stopped.
    Notices.Level level = now.failed() ? Notices.Level.WARN : Notices.Level.INFO;
    if (changed) {
      deployment.recordEvent(level, now.table(), now.message());
    }
    if (now.failed() ? isRunning && (changed || stored == null) : changed) {
      deployment.notices().tell(level, now.message());
    }
  }
}

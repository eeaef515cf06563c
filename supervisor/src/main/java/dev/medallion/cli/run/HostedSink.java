package dev.medallion.cli.run;

import dev.medallion.export.Exports;
import dev.medallion.lake.Lake;
import dev.medallion.lake.TableSnapshot;
import dev.medallion.pipeline.Layer;
import dev.medallion.pipeline.SqlTable;
import dev.medallion.pipeline.TableDefinition;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.Notices;
import dev.medallion.runtime.internal.health.FaultReport;
import dev.medallion.runtime.internal.health.Trouble;
import dev.medallion.runtime.kafka.Waiting;
import dev.medallion.runtime.meta.MetaTables;
import dev.medallion.schemas.MedallionException;
import dev.medallion.sink.DeltaSink;
import dev.medallion.sink.internal.judge.TestJudge;
import dev.medallion.sink.internal.share.TableShares;
import dev.medallion.sink.sql.SqlTables;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** The delta-sink in this process, with the sql tables and exports that follow its commits. */
final class HostedSink {
  private static final Duration RETRY = Duration.ofSeconds(10);

  /** How often the leader looks in the lake for what other copies have committed. */
  private static final Duration OTHER_COPIES = Duration.ofSeconds(2);

  private static final Duration POLL = Duration.ofMillis(200);

  private final Deployment deployment;
  private final @Nullable String copy;
  private final DeltaSink sink;
  private final Lake lake;
  private final SqlTables sqlTables;
  private final Exports exports;
  private final Semaphore commits = new Semaphore(1);
  private final Instant made;
  private volatile boolean flushedMeta;
  private volatile @Nullable String trouble;

  /**
   * Refuses a lake that was made from other topics.
   *
   * @param copy its name among the copies of a separate service; null where there can be none
   */
  HostedSink(Deployment deployment, @Nullable String copy) {
    this.copy = copy;
    this.deployment = deployment;
    this.made = deployment.clock().instant();
    this.sink = new DeltaSink(deployment);
    this.lake = Lake.open(deployment.pipeline());
    this.sqlTables = new SqlTables(deployment, lake);
    this.exports = new Exports(deployment, lake);
  }

  static void warmUp() {
    DeltaSink.warmUp();
  }

  void start(boolean once) {
    sink.onCommit(
        table -> {
          if (table.layer() != Layer.META) {
            commits.release();
          }
        });
    // A run that ends by itself answers for every table, whoever else is writing them.
    if (once) {
      sink.startBesideLoad();
    } else if (copy == null) {
      sink.start(DeltaSink.Mode.CONTINUOUS);
    } else {
      sink.startAsCopy(copy);
    }
  }

  boolean mayHaveCopies() {
    return copy != null;
  }

  /** Whether it knows which tables it is to write. */
  boolean knowsItsShare() {
    return copy == null || sink.share().isPresent();
  }

  /** Whether it is the copy that does what must be done once. See {@link TableShares}. */
  boolean leads() {
    return copy == null || sink.share().filter(TableShares::leads).isPresent();
  }

  /** False if the run ends first. */
  boolean awaitShare(WorkerThreads workers) {
    while (!knowsItsShare()) {
      if (!workers.pause(POLL)) {
        return false;
      }
    }
    return true;
  }

  /** The listener is told of an error, such as a full heap, in a thread of the sink. */
  void onCrash(Consumer<MedallionException> listener) {
    sink.onCrash(listener);
  }

  /** Tables that a replay is rebuilding. Readers see their old rows until they are flushed. */
  Set<TableName> rebuilding() {
    return sink.rebuilding();
  }

  /** Returns when these tables hold all that their topics hold. */
  void flush(Collection<TableName> tables) {
    sink.flush(tables);
    flushedMeta |= tables.contains(MetaTables.EVENTS);
  }

  /** See {@link DeltaSink#flushWholeScans}. */
  void flushWholeScans(TableName table) {
    sink.flushWholeScans(table);
  }

  /** Brings the sql tables and exports up to date. Failures are shown, and returned. */
  synchronized List<MedallionException> refreshDerived() {
    List<MedallionException> failures = new ArrayList<>();
    for (Runnable refresh :
        List.<Runnable>of(sqlTables::refresh, judge()::noteSqlTables, exports::refresh)) {
      try {
        refresh.run();
      } catch (MedallionException e) {
        failures.add(e);
      }
    }
    String message =
        failures.isEmpty()
            ? null
            : failures.stream().map(Throwable::getMessage).collect(Collectors.joining("\n"));
    if (message != null && !message.equals(trouble)) {
      deployment.notices().tell(Notices.Level.ERROR, message);
    }
    trouble = message;
    return failures;
  }

  /** See {@link DeltaSink#testsPass}. */
  boolean testsPass(TableName table) {
    return sink.testsPass(table);
  }

  TestJudge judge() {
    return sink.judge();
  }

  /** See {@link SqlTables#problem}. */
  Optional<String> sqlProblem(TableName query) {
    return sqlTables.problem(query);
  }

  /** See {@link Exports#followRebuild}. */
  List<String> followRebuild(Collection<TableName> tables) {
    return exports.followRebuild(tables);
  }

  /**
   * Refreshes after each commit, for as long as it leads, until the run ends. That it does when the
   * sink cannot go on.
   */
  void followCommits(WorkerThreads workers) {
    boolean heardEveryCommit = copy == null;
    try {
      while (!workers.hasEnded()) {
        Duration wait = copy == null || trouble != null ? RETRY : OTHER_COPIES;
        boolean committed = commits.tryAcquire(wait.toMillis(), TimeUnit.MILLISECONDS);
        commits.drainPermits();
        if (!sink.stoppedTables().isEmpty()) {
          throw new MedallionException(
              sink.stoppedTables().stream()
                      .map(deployment.pipeline()::describe)
                      .collect(Collectors.joining(", "))
                  + " can no longer be written, for the reason above.");
        }
        boolean leads = leads();
        boolean hearsEveryCommit = leads && sink.writesEveryTable();
        boolean mayBeStale = committed || !hearsEveryCommit || !heardEveryCommit;
        if (!leads) {
          trouble = null;
        } else if ((mayBeStale || trouble != null) && !workers.hasEnded()) {
          refreshDerived();
        }
        heardEveryCommit = hearsEveryCommit;
      }
    } catch (InterruptedException e) {
      throw Waiting.interrupted(e);
    }
  }

  Map<TableName, Long> tableSizes() {
    Map<TableName, Long> sizes = new LinkedHashMap<>();
    for (TableDefinition table : deployment.pipeline().tables()) {
      sizes.put(
          table.name(), lake.table(table.name()).snapshot().map(TableSnapshot::rows).orElse(0L));
    }
    return sizes;
  }

  Set<TableName> recomputed() {
    return deployment.pipeline().tables(SqlTable.class).stream()
        .map(SqlTable::name)
        .filter(
            name ->
                lake.table(name)
                    .snapshot()
                    .filter(now -> now.committed().isAfter(made))
                    .isPresent())
        .collect(Collectors.toSet());
  }

  Map<TopicPartition, Long> written() {
    return sink.written();
  }

  Optional<String> trouble() {
    return sink.trouble().or(() -> Optional.ofNullable(trouble));
  }

  /** Those of the exports, and its own. */
  FaultReport conditions() {
    return FaultReport.allOf(List.of(writeCondition(), exports.conditions()));
  }

  /** It knows that it can write only once it has had time to try. */
  FaultReport writeCondition() {
    String subject = Service.DELTA_SINK.toString();
    boolean hasTried = flushedMeta || deployment.clock().instant().isAfter(made.plus(RETRY));
    return sink.trouble()
        .map(deployment.pipeline().secrets()::hide)
        .map(message -> FaultReport.failing(new Trouble(Trouble.Kind.STOPPED, subject, message)))
        .orElse(hasTried ? FaultReport.sound(Trouble.Kind.STOPPED, subject) : FaultReport.UNKNOWN);
  }

  Lake lake() {
    return lake;
  }

  void close() {
    commits.release();
    sink.close();
  }
}

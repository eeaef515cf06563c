package dev.medallion.sink;

import dev.medallion.lake.Lake;
import dev.medallion.lake.rows.Draft;
import dev.medallion.pipeline.Layer;
import dev.medallion.pipeline.SqlTable;
import dev.medallion.pipeline.TableDefinition;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.kafka.internal.TopicWatch;
import dev.medallion.runtime.meta.MetaTables;
import dev.medallion.runtime.progress.Cut;
import dev.medallion.runtime.progress.WholeScans;
import dev.medallion.runtime.progress.internal.ProgressReader;
import dev.medallion.schemas.MedallionException;
import dev.medallion.sink.internal.judge.TableVersion;
import dev.medallion.sink.internal.judge.TestJudge;
import dev.medallion.sink.internal.share.SinkGroup;
import dev.medallion.sink.internal.share.TableShares;
import dev.medallion.sink.internal.write.Provenance;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps a pipeline's Delta tables equal to their topics. Safe for many threads. */
public final class DeltaSink implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(DeltaSink.class);

  /** At most so many tables are awake at once, each with a thread and a consumer. */
  private static final int THREADS = 40;

  /** When tables are committed. */
  public enum Mode {
    /** On {@link #flush}, and once a minute during a long load. */
    ONCE,
    /** Also as rows come, or at the pipeline's trigger. */
    CONTINUOUS
  }

  private final Deployment deployment;
  private final Duration patience;
  private final Maintenance maintenance;
  private final SinkTests tests;
  private final TableWorkers workers;
  private final TableShares shares;
  private final List<Consumer<TableName>> listeners = new CopyOnWriteArrayList<>();
  private final CompletableFuture<FatalError> crash = new CompletableFuture<>();
  private volatile Mode mode = Mode.ONCE;
  private volatile @Nullable ProgressReader reports;
  private volatile @Nullable SinkGroup group;
  private volatile @Nullable Set<TableName> share;

  /**
   * Changes nothing.
   *
   * @throws MedallionException when the lake does not belong to these topics
   */
  public DeltaSink(Deployment deployment) {
    this(deployment, Lake.open(deployment.pipeline()), Duration.ofSeconds(15), THREADS);
  }

  /** {@code patience} is how long a flush waits for a table that keeps failing. */
  DeltaSink(Deployment deployment, Lake lake, Duration patience, int threads) {
    this.deployment = deployment;
    this.patience = patience;
    this.maintenance =
        new Maintenance(
            deployment.pipeline(), deployment.topics().pipelineId(), lake, crash::complete);
    this.tests = new SinkTests(deployment, lake, this::version, () -> reports);
    List<Provenance> provenances =
        allTables()
            .filter(name -> !isSql(name))
            .map(name -> Provenance.of(name, deployment))
            .toList();
    SinkContext context =
        new SinkContext(
            deployment,
            new WorkerPool(Math.min(threads, provenances.size())),
            new TopicWatch(deployment.cluster()::consumer, deployment.cluster()::follower),
            tests::gateOf,
            this::committed,
            crash::complete);
    this.workers = new TableWorkers(context, lake, provenances);
    this.shares = TableShares.of(deployment.pipeline(), deployment.topics());
    allTables().forEach(maintenance::sweepIfDue);
  }

  /** Loads the Delta and Parquet classes, which takes a while. It touches no table. */
  public static void warmUp() {
    Lake.warmUp();
    Draft.warmUp();
  }

  /** Starts following all the topics in the background. */
  public void start(Mode mode) {
    assign(shares.all());
    startWorkers(mode, table -> Duration.ZERO);
  }

  /**
   * Starts in {@link Mode#ONCE} beside the tables that make its topics, and may leave some topics
   * unread until their flush so as not to slow those. For Medallion's own use.
   */
  public void startBesideLoad() {
    int cores = Runtime.getRuntime().availableProcessors();
    assign(shares.all());
    startWorkers(Mode.ONCE, table -> CommitPolicy.delayInLoad(deployment.pipeline(), table, cores));
  }

  /**
   * Starts in continuous mode as one of the copies that divide the tables among them.
   *
   * @param copy this copy's name, which is the same after a restart
   */
  public void startAsCopy(String copy) {
    workers.stream().forEach(worker -> worker.setAssigned(false));
    startWorkers(Mode.CONTINUOUS, table -> Duration.ZERO);
    SinkGroup joined = new SinkGroup(deployment, copy, shares, this::assign);
    group = joined;
    joined.join();
  }

  /** The tables that this copy writes, as {@link TableShares} divides them. Empty until known. */
  public Optional<Set<TableName>> share() {
    return Optional.ofNullable(share);
  }

  /** Whether no table is left to other copies, whose commits no listener hears of. */
  public boolean writesEveryTable() {
    return workers.stream().allMatch(TableWorker::isAssigned);
  }

  /**
   * Calls the listener after each commit of a table's rows, on that table's thread. Keep it brief.
   */
  public void onCommit(Consumer<TableName> listener) {
    listeners.add(listener);
  }

  /**
   * Calls the listener once if one of the sink's threads meets an {@link Error}, such as a full
   * heap. The run should then end with that failure, which is not told through the notices.
   */
  @SuppressWarnings("FutureReturnValueIgnored") // Nothing is left to do if the listener fails too.
  public void onCrash(Consumer<MedallionException> listener) {
    crash.thenAccept(listener);
  }

  /**
   * Blocks until these tables hold all that their topics hold now. A table that is being rebuilt is
   * swapped in. Tables that have no topic or are another copy's are passed over, and so are those
   * that a test holds: flush the views of such tests first.
   *
   * @throws MedallionException when one cannot be written, once the others have been
   */
  public void flush(Collection<TableName> tables) {
    flush(tables, FlushRequest.MidScan.COMMIT);
  }

  /**
   * The same for a table that another process makes. If that is in the middle of a scan, the table
   * may stay as it is.
   */
  public void flushWholeScans(TableName table) {
    flush(List.of(table), FlushRequest.MidScan.SKIP);
  }

  private void flush(Collection<TableName> tables, FlushRequest.MidScan midScan) {
    if (workers.flush(tables, midScan, patience) && tables.contains(MetaTables.QUARANTINE)) {
      workers.flush(List.of(MetaTables.QUARANTINE), midScan, patience);
    }
    if (mode == Mode.ONCE) {
      boolean last = tables.contains(MetaTables.EVENTS);
      allTables()
          .filter(name -> tables.contains(name) || (last && isSql(name)))
          .forEach(maintenance::sweepIfDue);
    }
  }

  /** The tables whose readers still see an earlier generation, until a flush names them. */
  public Set<TableName> rebuilding() {
    return workers.stream()
        .filter(TableWorker::isRebuilding)
        .map(TableWorker::name)
        .collect(Collectors.toCollection(LinkedHashSet::new));
  }

  /** For each partition of this copy's tables, the offset before which all is in its table. */
  public Map<TopicPartition, Long> written() {
    Map<TopicPartition, Long> offsets = new HashMap<>();
    workers.assigned().forEach(worker -> offsets.putAll(worker.written().offsets()));
    return offsets;
  }

  /**
   * The scans that a table's newest Delta version holds wholly. The report of a scan can arrive a
   * moment after its rows. Nothing is known of {@code sql} and meta tables.
   */
  public WholeScans wholeScans(TableName table) {
    return workers
        .of(table)
        .map(worker -> worker.written().scans().wholeScans())
        .orElse(WholeScans.UNKNOWN);
  }

  /** The newest offsets at which a table's topic is known to hold exactly whole scans. */
  public Optional<Cut> latestCut(TableName table) {
    return workers.of(table).flatMap(worker -> worker.written().scans().latestCut());
  }

  /** Whether every test that could hold a table passes, by what the lake has now. */
  public boolean testsPass(TableName table) {
    return tests.gateOf(table).allPass();
  }

  /** What turns the rows of tests into meta.tests. The caller says when. */
  public TestJudge judge() {
    return tests.judge();
  }

  /** Why a table is not being written just now, if there is one. */
  public Optional<String> trouble() {
    return workers.stream().flatMap(worker -> worker.fault().message().stream()).findFirst();
  }

  /**
   * The tables that no retry can write again. Each has been explained through the notices, or to
   * {@link #onCrash}.
   */
  public List<TableName> stoppedTables() {
    return workers.stream()
        .filter(worker -> worker.fault().isLasting())
        .map(TableWorker::name)
        .toList();
  }

  /** Stops at once. Rows that were not committed are read again by the next sink. */
  @Override
  public void close() {
    maintenance.stop();
    Optional.ofNullable(reports).ifPresent(reader -> reader.release(this));
    workers.stop();
    Optional.ofNullable(group).ifPresent(SinkGroup::close);
  }

  private void startWorkers(Mode mode, Function<TableName, Duration> delays) {
    this.mode = mode;
    ProgressReader reader = ProgressReader.acquire(deployment.cluster(), deployment.topics(), this);
    reports = reader;
    workers.stream()
        .forEach(worker -> worker.start(mode, reader.log(), delays.apply(worker.name())));
    allTables().filter(this::isSql).forEach(maintenance::repair);
    if (mode == Mode.CONTINUOUS) {
      maintenance.start(() -> share().orElse(Set.of()));
    }
  }

  private void assign(Set<TableName> tables) {
    workers.stream().forEach(worker -> worker.setAssigned(tables.contains(worker.name())));
    share = tables;
  }

  private Optional<TableVersion> version(TableName table) {
    return workers.of(table).flatMap(TableWorker::version);
  }

  private Stream<TableName> allTables() {
    return Stream.concat(
        deployment.pipeline().tablesAndTests().stream().map(TableDefinition::name),
        MetaTables.ALL.stream());
  }

  private boolean isSql(TableName name) {
    return name.layer() != Layer.META && deployment.pipeline().table(name) instanceof SqlTable;
  }

  private void committed(TableName table) {
    for (Consumer<TableName> listener : listeners) {
      try {
        listener.accept(table);
      } catch (RuntimeException e) {
        LOG.error("A listener failed after a commit of {}", table, e);
      }
    }
  }
}

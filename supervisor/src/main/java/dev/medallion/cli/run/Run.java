package dev.medallion.cli.run;

import static java.util.Objects.requireNonNull;

import dev.medallion.embedded.EmbeddedBroker;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.TableDefinition;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.Notices;
import dev.medallion.runtime.host.RocksLibrary;
import dev.medallion.runtime.internal.amendments.Erasures;
import dev.medallion.runtime.kafka.KafkaFailure;
import dev.medallion.runtime.kafka.TopicRegistry;
import dev.medallion.schemas.MedallionException;
import dev.medallion.schemas.Unreachable;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** One process's run of a pipeline. */
public final class Run implements AutoCloseable {
  private final Pipeline pipeline;
  private final RunRequest request;
  private final Notices notices;
  private final UnaryOperator<Deployment> preparation;
  private final StateFolder state;
  private final WorkerThreads workers = new WorkerThreads();
  private final Timings timings = new Timings();

  /** The threads of the tables and the sink, which start again when a table is rebuilt. */
  private volatile WorkerThreads round = workers.part();

  private volatile Consumer<Deployment> rebuildListener = deployment -> {};
  private volatile @Nullable Connection connection;
  private volatile @Nullable HostedServices services;
  private volatile @Nullable ErasureEnd erasure;

  /** Takes the state folder, and starts nothing yet. */
  public Run(Pipeline pipeline, RunRequest request, Notices notices) {
    this(pipeline, request, notices, UnaryOperator.identity());
  }

  /**
   * {@code preparation} changes what is stored before any service starts, as {@code withdraw} does.
   */
  public Run(
      Pipeline pipeline,
      RunRequest request,
      Notices notices,
      UnaryOperator<Deployment> preparation) {
    this.preparation = preparation;
    this.pipeline = pipeline;
    this.request = request;
    this.notices = notices;
    this.state =
        request.services().size() == 1 && pipeline.kafka().bootstrap() != null
            ? StateFolder.takeCopy(pipeline.state(), request.services().iterator().next())
            : StateFolder.take(pipeline.state(), request.purpose());
    state.claim(pipeline.name());
  }

  /**
   * Initialises the embedded broker's classes on another thread, if the pipeline has that broker.
   * It leaves nothing behind, so call it before the pipeline is checked. For Medallion's own use.
   */
  public static void warmUpBroker(Pipeline pipeline) {
    if (pipeline.kafka().bootstrap() == null) {
      warmUp(() -> EmbeddedBroker.warmUp());
    }
  }

  /** Nobody waits for it, and its failure is left for the real work to meet. */
  private static void warmUp(Runnable work) {
    new WorkerThreads().background("warm-up", work);
  }

  public Path logFile() {
    return state.log();
  }

  /**
   * Reaches or starts Kafka and prepares the services. No row moves until {@link #work}. A
   * continuous run waits for a cluster, registry or bucket that is not up yet.
   */
  public Deployment connect() {
    return workers.call("connect", this::connectPatiently);
  }

  private Deployment connectPatiently() {
    if (!hostedTables().isEmpty()) {
      workers.background("warm-up", RocksLibrary::load);
    }
    while (true) {
      try {
        return tryToConnect();
      } catch (MedallionException e) {
        boolean away =
            e instanceof Unreachable
                || (e instanceof KafkaFailure kafka
                    && kafka.isUnanswered()
                    && pipeline.kafka().bootstrap() != null);
        if (request.once() || !away) {
          throw e;
        }
        notices.tell(Notices.Level.WARN, e.getMessage() + " Trying again.");
        if (!workers.pause(Duration.ofSeconds(1))) {
          throw e;
        }
      }
    }
  }

  private Deployment tryToConnect() {
    if (connection == null) {
      connection = new Connection(pipeline, state, notices);
      // With --once on the embedded broker, no other program registers schemas.
      if (request.once()
          && pipeline.kafka().bootstrap() == null
          && connection.registry() instanceof TopicRegistry own) {
        own.becomeSoleWriter();
      }
      timings.finished("kafka");
      // From here on the start mostly waits for the broker, which leaves a core idle.
      if (runs(Service.DELTA_SINK)) {
        warmUp(() -> HostedSink.warmUp());
      }
    }
    Deployment deployment =
        preparation.apply(
            Deployment.open(
                pipeline,
                connection.cluster(),
                connection.registry(),
                request.revision(),
                notices));
    if (runs(Service.DELTA_SINK)) {
      deployment = Upkeep.beforeSink(pipeline, deployment);
    }
    Deployment clean =
        new ErasureStart(request.services(), state, workers, timings).run(deployment).orElse(null);
    if (clean != null) {
      deployment = clean;
      erasure =
          new ErasureEnd(clean, requireNonNull(clean.topics().erasures().unfinished()), state);
    }
    services = HostedServices.create(deployment, request.services(), state, round);
    if (request.confirmsRemovals() && services.watcher() != null) {
      services.watcher().confirmRemovals();
    }
    timings.finished("start");
    return deployment;
  }

  /** Runs until the input is loaded with {@code --once}, and otherwise until {@link #stop}. */
  public RunResult work() {
    watchSink();
    RunHealth health = RunHealth.start(request, this::hosted, workers);
    try {
      return request.once()
          ? workers.call("once", () -> health.finish(workOnce()))
          : workContinuously();
    } catch (MedallionException e) {
      if (!(e instanceof Stopped)) {
        health.fail();
      }
      throw e;
    }
  }

  /** The listener hears of the new topics whenever a table is rebuilt during {@link #work}. */
  public void onRebuild(Consumer<Deployment> listener) {
    rebuildListener = listener;
  }

  private RunResult workOnce() {
    Rebuilds rebuilds = new Rebuilds();
    OnceRun run = new OnceRun(hosted(), round, timings, erasure);
    CompletableFuture<Void> loaded = run.startSource();
    run.catchUp(loaded);
    Set<TableName> waiting = hosted().sourcesAwaitingRebuild().keySet();
    while (startAgain(rebuilds.start(hosted()))) {
      run = new OnceRun(hosted(), round, timings, erasure);
      if (!waiting.equals(hosted().sourcesAwaitingRebuild().keySet())) {
        loaded = run.startSource();
      }
      run.catchUp(loaded);
      waiting = hosted().sourcesAwaitingRebuild().keySet();
    }
    return run.finish(request.purpose());
  }

  private RunResult workContinuously() {
    HostedWatcher watcher = hosted().watcher();
    if (watcher != null) {
      workers.background("watcher", watcher::runContinuously);
    }
    ContinuousRun run = new ContinuousRun(hosted(), round, timings, erasure);
    run.recordStart(request.purpose());
    while (startAgain(run.run())) {
      run = new ContinuousRun(hosted(), round, timings, erasure);
    }
    return hosted().result(hosted().stopReasons());
  }

  /** Moves the tables and the sink to other topics, if there are any, and says whether it did. */
  private boolean startAgain(Optional<Deployment> other) {
    if (other.isEmpty() || workers.hasEnded()) {
      return false;
    }
    Deployment next = other.get();
    round.end();
    Optional.ofNullable(hosted().sink()).ifPresent(HostedSink::close);
    round.join();
    round = workers.part();
    services = hosted().on(next, request.services(), state, round);
    Erasures.Unfinished unfinished = next.topics().erasures().unfinished();
    erasure =
        erasure == null || unfinished == null ? null : new ErasureEnd(next, unfinished, state);
    watchSink();
    rebuildListener.accept(next);
    return true;
  }

  private void watchSink() {
    Optional.ofNullable(hosted().sink()).ifPresent(sink -> sink.onCrash(workers::fail));
  }

  private HostedServices hosted() {
    return requireNonNull(services, "not connected");
  }

  /** Whether every table of this process is running or asleep, and its sink knows its own. */
  public boolean isReady() {
    HostedServices hosted = services;
    return hosted != null
        && Optional.ofNullable(hosted.sink()).map(HostedSink::knowsItsShare).orElse(true)
        && hosted.hostedTables().stream().allMatch(HostedTable::isReady);
  }

  /** A message for each fault or stop that keeps rows from flowing now. */
  public List<String> troubles() {
    HostedServices hosted = services;
    return hosted == null ? List.of() : hosted.troubles();
  }

  /** How many rows each table has in the lake. Empty unless this process writes it. */
  public Map<TableName, Long> tableSizes() {
    HostedSink sink = hosted().sink();
    return sink == null ? Map.of() : sink.tableSizes();
  }

  /** The {@code sql} tables that this process has given a new version. */
  public Set<TableName> recomputed() {
    HostedSink sink = hosted().sink();
    return sink == null ? Set.of() : sink.recomputed();
  }

  /** How far each partition is in the lake. Only of the tables that this process writes. */
  public Map<TopicPartition, Long> written() {
    return Optional.ofNullable(services)
        .map(HostedServices::sink)
        .map(sink -> sink.written())
        .orElse(Map.of());
  }

  /** Empty until it has connected. */
  public Optional<Deployment> deployment() {
    return Optional.ofNullable(services).map(HostedServices::deployment);
  }

  /** The tables whose topologies run in this process. */
  public List<TableDefinition> hostedTables() {
    return pipeline.tables().stream()
        .filter(table -> Service.making(table).filter(request.services()::contains).isPresent())
        .toList();
  }

  public boolean runs(Service service) {
    return request.services().contains(service);
  }

  /** Makes {@link #work} return. Any thread may call it. */
  public void stop() {
    workers.end();
  }

  public static Duration age() {
    return Timings.sinceStart();
  }

  @Override
  public void close() {
    workers.end();
    try (state;
        Connection connected = connection) {
      HostedServices hosted = services;
      if (connected != null && hosted != null) {
        Optional.ofNullable(hosted.watcher())
            .ifPresent(watcher -> workers.background("close-watcher", watcher::close));
        Optional.ofNullable(hosted.sink())
            .ifPresent(sink -> workers.background("close-lake", sink::close));
      }
      workers.join();
    }
  }
}

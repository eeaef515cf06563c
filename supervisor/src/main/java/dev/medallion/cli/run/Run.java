package dev.medallion.cli.run;

import static java.util.Objects.requireNonNull;

import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.TableDefinition;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.Notices;
import dev.medallion.runtime.host.RocksLibrary;
import dev.medallion.runtime.kafka.KafkaFailure;
import dev.medallion.schemas.MedallionException;
import dev.medallion.schemas.Unreachable;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** One process's run of a pipeline. */
public final class Run implements AutoCloseable {
  private final Pipeline pipeline;
  private final RunRequest request;
  private final Notices notices;
  private final StateFolder state;
  private final WorkerThreads workers = new WorkerThreads();
  private final Timings timings = new Timings();
  private volatile @Nullable Connection connection;
  private volatile @Nullable HostedServices services;

  /** Takes the state folder, and starts nothing yet. */
  public Run(Pipeline pipeline, RunRequest request, Notices notices) {
    this.pipeline = pipeline;
    this.request = request;
    this.notices = notices;
    this.state =
        request.services().size() == 1 && pipeline.kafka().bootstrap() != null
            ? StateFolder.takeCopy(pipeline.state(), request.services().iterator().next())
            : StateFolder.take(pipeline.state(), request.purpose());
    state.claim(pipeline.name());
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
    if (request.services().contains(Service.DELTA_SINK)) {
      workers.background("warm-up", () -> HostedSink.warmUp());
    }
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
      connection = new Connection(pipeline, state, notices, request.once());
      timings.finished("kafka");
    }
    Deployment deployment =
        Deployment.open(
            pipeline, connection.cluster(), connection.registry(), request.revision(), notices);
    services = HostedServices.create(deployment, request.services(), state, workers);
    timings.finished("start");
    return deployment;
  }

  /** Runs until the input is loaded with {@code --once}, and otherwise until {@link #stop}. */
  public RunResult work() {
    HostedServices hosted = requireNonNull(services, "not connected");
    HostedSink sink = hosted.sink();
    if (sink != null) {
      sink.onCrash(workers::fail);
    }
    return request.once()
        ? workers.call("once", () -> new OnceRun(hosted, workers, timings).run(request.purpose()))
        : new ContinuousRun(hosted, workers, timings).run(request.purpose());
  }

  /** Whether every table of this process is processing records. */
  public boolean isReady() {
    HostedServices hosted = services;
    return hosted != null
        && hosted.hostedTables().stream().allMatch(worker -> worker.keeper().isReady());
  }

  /** A message for each fault or stop that keeps rows from flowing now. */
  public List<String> troubles() {
    HostedServices hosted = services;
    return hosted == null ? List.of() : hosted.troubles();
  }

  /** How many rows each table has in the lake. Empty unless this process writes it. */
  public Map<TableName, Long> tableSizes() {
    HostedSink sink = requireNonNull(services, "not connected").sink();
    return sink == null ? Map.of() : sink.tableSizes();
  }

  /** How far each partition is in the lake. Empty unless this process writes it. */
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

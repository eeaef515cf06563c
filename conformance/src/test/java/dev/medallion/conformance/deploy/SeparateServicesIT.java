package dev.medallion.conformance.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.conformance.AcceptanceCase;
import dev.medallion.lake.Lake;
import dev.medallion.lake.status.StatusReader;
import dev.medallion.lake.status.internal.RunStatus;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.file.PipelineFile;
import dev.medallion.testing.Ports;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.api.io.TempDir;

/** Five services with copies, each on its image's class path, on a cluster that wants passwords. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class SeparateServicesIT {
  private static final String TINY = "name: tiny\nbronze: {rows: {path: landing}}\n";

  private final Map<String, Endpoint> endpoints = new HashMap<>();
  private Fleet servers;
  private Fleet unanswered;
  private SecuredCluster cluster;
  private Path folder;
  private Fleet fleet;

  @BeforeAll
  void startCluster(@TempDir Path home, @TempDir Path elsewhere) throws IOException {
    // It waits for half a minute, which the other tests fill.
    unanswered = new Fleet(elsewhere);
    Files.writeString(
        elsewhere.resolve("pipeline.yaml"),
        TINY + "kafka: {bootstrap: '127.0.0.1:%s'}".formatted(Ports.reserve()));
    unanswered.start("run", once());
    servers = new Fleet(home);
    cluster = new SecuredCluster(servers);
  }

  @AfterAll
  void stopCluster() {
    Stream.of(unanswered, servers).filter(Objects::nonNull).forEach(Fleet::close);
  }

  @BeforeEach
  void newFleet(@TempDir Path empty) {
    folder = empty;
    fleet = new Fleet(folder);
    endpoints.clear();
  }

  @AfterEach
  void killFleet() {
    fleet.close();
  }

  @Test
  @EnabledIfSystemProperty(named = "medallion.full", matches = "true")
  void yellowTripsStayExactWhenACopyOfSilverAndOfGoldIsKilled() throws Exception {
    AcceptanceCase yellow = AcceptanceCase.load("yellow-trips");
    yellow.writePipeline(folder, cluster.section());
    start("gold-1", "gold-2", "silver-1", "silver-2", "delta-sink-1", "bronze-1", "file-watcher-1");

    yellow.allAtOnce().layOut(folder);
    killOncePast("silver-2", 0);
    killOncePast("gold-2", 0);

    awaitTables(yellow.allAtOnce());
  }

  @Test
  void bookingsStayExactWhenCopiesAreAddedAndTheFirstOnesKilled() throws Exception {
    AcceptanceCase bookings = AcceptanceCase.load("bookings");
    bookings.writePipeline(folder, cluster.section());
    List<AcceptanceCase.Step> steps = bookings.steps();
    steps.get(0).layOut(folder);
    start("file-watcher-1", "bronze-1", "silver-1", "gold-1", "delta-sink-1");
    awaitTables(steps.get(0));

    start("silver-2", "gold-2", "delta-sink-2");
    fleet.eventually(
        "the second sink to have tables",
        () ->
            assertThat(fleet.output("delta-sink-2"))
                .anyMatch(line -> line.matches(".* writes [1-9].*")));
    steps.get(1).layOut(folder);
    awaitTables(steps.get(1));
    assertThat(commits("silver-2")).isPositive();
    assertThat(commits("gold-2")).isPositive();
    fleet.eventually(
        "the second sink to write",
        () ->
            assertThat(endpoints.get("delta-sink-2").metric("medallion_rows_written_total"))
                .isPositive());

    double before = rows("silver-1");
    steps.get(2).layOut(folder);
    killOncePast("silver-1", before);
    fleet.kill("gold-1");
    fleet.kill("delta-sink-1");

    awaitTables(steps.get(2));
    Pipeline pipeline = PipelineFile.load(folder.resolve("pipeline.yaml"));
    StatusReader status = new StatusReader(pipeline, Lake.open(pipeline), Clock.systemUTC());
    fleet.eventually(
        "the other sink to lead",
        () -> assertThat(status.read().run().state()).isEqualTo(RunStatus.State.RUNNING));
  }

  @Test
  void wrongKafkaPasswordIsOneLineThatNamesTheSetting() throws Exception {
    assertThat(failureWith(cluster.section().replace(SecuredCluster.KAFKA_PASSWORD, "mistyped")))
        .contains("Invalid username or password", "kafka.properties")
        .doesNotContain("mistyped");
  }

  @Test
  void wrongRegistryPasswordIsOneLineThatNamesTheSetting() throws Exception {
    assertThat(failureWith(cluster.section().replace(SecuredCluster.REGISTRY_PASSWORD, "mistyped")))
        .contains("refused the credentials", "kafka.registry_auth")
        .doesNotContain("mistyped");
  }

  @Test
  void registryWithAWrongKafkaPasswordNamesItsOwnOption() throws Exception {
    fleet.start("registry", cluster.registry(0, "mistyped"));

    assertThat(failure(fleet, "registry")).contains("--properties").doesNotContain("mistyped");
  }

  @Test
  void unreachableBrokerIsOneLineThatNamesTheSetting() throws Exception {
    assertThat(failure(unanswered, "run")).contains("no answer in 30 s", "kafka.bootstrap");
  }

  @Test
  void serviceWaitsForABrokerWhoseNameIsNotKnownYet() throws Exception {
    Files.writeString(folder.resolve("pipeline.yaml"), TINY + "kafka: {bootstrap: 'kafka:9092'}");
    // With this file Java asks no name server.
    Path hosts = Files.writeString(folder.resolve("hosts"), "127.0.0.1 localhost\n");
    fleet.start(
        "bronze",
        new Image("bronze")
            .entryPoint(
                List.of("run", "pipeline.yaml", "--only=bronze"), "-Djdk.net.hosts.file=" + hosts));

    fleet.eventually(
        "a second try",
        () ->
            assertThat(fleet.output("bronze"))
                .hasSizeGreaterThan(1)
                .allMatch(
                    line -> line.contains("kafka.bootstrap") && line.endsWith("Trying again.")));
  }

  private static ProcessBuilder once() throws IOException {
    return new Image("bronze")
        .entryPoint(List.of("run", "pipeline.yaml", "--once", "--only=bronze"));
  }

  private String failureWith(String section) throws Exception {
    Files.writeString(folder.resolve("pipeline.yaml"), TINY + section);
    fleet.start("run", once());
    return failure(fleet, "run");
  }

  private static String failure(Fleet of, String name) throws Exception {
    assertThat(of.exitStatus(name)).isEqualTo(1);
    assertThat(of.output(name)).hasSize(1);
    return of.output(name).get(0);
  }

  /** Starts copies, each named by its service and a number, and waits until all are ready. */
  private void start(String... copies) throws IOException {
    for (String copy : copies) {
      String service = copy.substring(0, copy.lastIndexOf('-'));
      int port = Ports.reserve();
      endpoints.put(copy, new Endpoint(port));
      fleet.start(
          copy,
          new Image(service)
              .entryPoint(
                  List.of("run", "pipeline.yaml", "--only=" + service, "--http-port=" + port)));
    }
    for (Map.Entry<String, Endpoint> copy : endpoints.entrySet()) {
      fleet.eventually(
          copy.getKey(),
          () -> assertThat(copy.getValue().get("/ready").body()).isEqualTo("ready\n"));
    }
  }

  private double commits(String copy) throws IOException, InterruptedException {
    return endpoints.get(copy).metric("medallion_stream_commit_seconds_count");
  }

  /**
   * Taken in or given out, since a copy may have only the first stage of a table, or the last. The
   * other gauges stay out: the last stage takes off "superseded" just what it adds to "out".
   */
  private double rows(String copy) throws IOException, InterruptedException {
    Endpoint endpoint = endpoints.get(copy);
    return endpoint.metric("medallion_rows_in{") + endpoint.metric("medallion_rows_out{");
  }

  /** Kills a copy as soon as it has worked on new rows, which shows that it has a share. */
  private void killOncePast(String copy, double rows) throws IOException {
    fleet.eventually(copy + " to work", () -> assertThat(rows(copy)).isNotEqualTo(rows));
    fleet.kill(copy);
  }

  private void awaitTables(AcceptanceCase.Step step) throws IOException {
    Tables tables = new Tables(PipelineFile.load(folder.resolve("pipeline.yaml")));
    assertThat(step.checks()).isNotEmpty();
    fleet.eventually(
        "the tables of step " + step.name(),
        () -> step.checks().forEach(check -> check.assertMatches(tables.csv(check.sql()))));
  }
}

package dev.medallion.cli.run;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.cli.run.internal.health.Hook;
import dev.medallion.embedded.EmbeddedBroker;
import dev.medallion.lake.DeltaTable;
import dev.medallion.lake.Lake;
import dev.medallion.lake.rows.TableRows;
import dev.medallion.lake.status.PipelineStatus;
import dev.medallion.lake.status.TableStatus;
import dev.medallion.lake.status.internal.Heartbeats;
import dev.medallion.lake.status.internal.RunStatus;
import dev.medallion.pipeline.Layer;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.file.PipelineFile;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.catalog.Revision;
import dev.medallion.runtime.host.Copy;
import dev.medallion.runtime.host.TableKeeper;
import dev.medallion.runtime.internal.health.Trouble;
import dev.medallion.runtime.kafka.Waiting;
import dev.medallion.runtime.meta.MetaTables;
import dev.medallion.runtime.stream.TablePlan;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.time.Clock;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInfo;
import org.junit.jupiter.api.io.TempDir;

/** What a run lets {@code status}, meta.events and the webhook know. */
class RunHealthTest {
  private static final TableName ALL = new TableName(Layer.GOLD, "all");
  private static EmbeddedBroker broker;

  private final Hook hook = new Hook();
  private final List<String> notices = new CopyOnWriteArrayList<>();
  @TempDir Path folder;
  private String name;
  private Pipeline pipeline;

  /** A continuous run. Closing it stops it cleanly. */
  private record Running(Run run, CompletableFuture<RunResult> end) implements AutoCloseable {
    @Override
    public void close() {
      try (run) {
        run.stop();
        end.join();
      }
    }
  }

  @BeforeAll
  static void startBroker(@TempDir Path shared) {
    broker = EmbeddedBroker.start(shared.resolve("kafka"));
  }

  @AfterAll
  static void stopBroker() {
    broker.close();
  }

  @BeforeEach
  void takeName(TestInfo test) {
    name = test.getTestMethod().orElseThrow().getName();
  }

  @AfterEach
  void closeHook() {
    hook.close();
  }

  @Test
  void stopIsLoggedAndCountedOnceAndBlocksTheTablesBelow() throws IOException {
    String tables =
        """
        bronze: {orders: {path: in}}
        silver: {orders: {from: bronze.orders, expect: {small: {check: total < %d, else: fail}}}}
        gold: {sum: {from: silver.orders, measures: {total: sum(total)}}}
        """;
    define(tables.formatted(25));
    land("in/1.csv", "id,total\n1,10\n2,30\n");
    runOnce(Revision.STRICT);

    // A new column makes the table start again, and stop at the same row.
    try (Running running = start(EnumSet.allOf(Service.class))) {
      Waiting.until("the stop", Duration.ofMinutes(1), () -> !running.run().troubles().isEmpty());
      land("in/2.csv", "id,total,note\n3,5,a\n");
      await(status -> status.tables().get(1).held() == 2);
    }

    assertThat(notices).noneMatch(notice -> notice.contains("running again"));
    assertThat(events("error silver.orders"))
        .singleElement()
        .asString()
        .contains("--keep-old-rows", "replay");
    assertThat(meta(MetaTables.EXPECTATIONS)).containsExactly("silver.orders small fail 1 1");
    assertThat(status().tables().get(1).stoppedByRule()).isEqualTo("small");
    assertThat(status().tables().get(2))
        .returns(TableStatus.Health.BEHIND, TableStatus::health)
        .extracting(TableStatus::blockedBy)
        .hasToString("silver.orders");

    define(tables.formatted(50));
    runOnce(new Revision(Set.of(), true));
    assertThat(meta(MetaTables.EXPECTATIONS)).containsExactly("silver.orders small fail 3 0");
    assertThat(status().troubles()).isEmpty();
    assertThat(hook.texts)
        .satisfiesExactly(
            text -> assertThat(text).contains("silver.orders has stopped."),
            text -> assertThat(text).contains("silver.orders is running again."));
  }

  @Test
  void viewLogsOnlyAStopThatLasts() throws IOException {
    define(
        """
        bronze: {orders: {path: in}}
        gold:
          totals:
            view: select id, sum(total) as total from bronze.orders group by id
            expect: {paid: {check: total >= 0, else: fail}}
        """);
    Set<Service> above = EnumSet.of(Service.FILE_WATCHER, Service.BRONZE);
    land("in/1.csv", "id,total\n1,-10\n");
    runOnce(above, Revision.STRICT);
    // Nothing tells this keeper that its wait lasts, as when the rest of a scan is still to come.
    try (Run gold = connect(new RunRequest("run", Set.of(Service.GOLD), false, Revision.STRICT))) {
      Deployment deployment = gold.deployment().orElseThrow();
      TablePlan plan = Service.plan(pipeline.named("gold.totals"), deployment);
      try (TableKeeper keeper =
          new TableKeeper(deployment, plan, new Copy("test", folder.resolve("stores")))) {
        tendUntil(keeper, () -> keeper.stopReason().isPresent());
        land("in/2.csv", "id,total\n1,15\n");
        runOnce(above, Revision.STRICT);
        tendUntil(keeper, keeper::isFlowing);
      }
    }

    land("in/3.csv", "id,total\n2,-10\n");
    runOnce(Revision.STRICT);
    assertThat(events("error gold.totals")).hasSize(1);
    assertThat(status().tables().get(1).stoppedByRule()).isEqualTo("paid");
  }

  @Test
  void sinkSpeaksForSeparateServices() throws IOException {
    define("bronze: {orders: {path: in}}");
    try (Running sink = start(EnumSet.of(Service.DELTA_SINK))) {
      await(status -> status.run().missing().equals(List.of("file-watcher", "bronze")));
      try (Running watcher = start(EnumSet.of(Service.FILE_WATCHER))) {
        await(status -> hook.texts.size() == 1);
        assertThat(status().run())
            .returns(RunStatus.State.PARTIAL, RunStatus::state)
            .returns(List.of("bronze"), RunStatus::missing);
        assertThat(watcher.run().isReady()).isTrue();
      }
      await(status -> status.run().missing().contains("file-watcher"));
      assertThat(sink.run().isReady()).isTrue();
    }

    assertThat(status().run())
        .returns(RunStatus.State.STOPPED, RunStatus::state)
        .returns(List.of("delta-sink"), RunStatus::missing);
    assertThat(status().troubles())
        .singleElement()
        .extracting(Trouble::message)
        .asString()
        .contains("in does not exist");
    assertThat(hook.texts).singleElement().asString().contains("The source of bronze.orders");
  }

  @Test
  void copiesOfTheSinkSwapInAReplayReportFaultsAndHandTheLeadOn() throws IOException {
    define(
        """
        bronze:
          a: {path: in}
          b: {path: in, tests: {recent: {fresh: 1 day, else: hold}}}
          c: {path: in}
        gold:
          all: {sql: from bronze.a union all from bronze.b union all from bronze.c}
        """);
    Set<Service> makers = EnumSet.of(Service.FILE_WATCHER, Service.BRONZE);
    Set<Service> sink = EnumSet.of(Service.DELTA_SINK);
    land("in/1.csv", "id\n1\n");
    runOnce(Revision.STRICT);
    Revision replay = new Revision(pipeline.withAllBelow(pipeline.table(ALL).inputs()), false);
    connect(new RunRequest("replay", makers, true, replay)).close();

    try (Running one = start(sink);
        Running other = start(sink)) {
      await(status -> !one.run().written().isEmpty() && !other.run().written().isEmpty());
      land("in/2.csv", "id\n2\n");
      runOnce(makers, Revision.STRICT);
      Deployment deployment = one.run().deployment().orElseThrow();
      Set<String> retired = deployment.topics().retired();
      await(status -> rows(ALL) == 6);
      await(status -> Collections.disjoint(retired, deployment.cluster().topicIds().keySet()));
      assertThat(one.run().written())
          .doesNotContainKeys(other.run().written().keySet().toArray(TopicPartition[]::new));

      TopicPartition events = deployment.topics().partitions(MetaTables.EVENTS).get(0);
      Run leader = (one.run().written().containsKey(events) ? one : other).run();
      String othersTable =
          Stream.of("a", "b", "c")
              .filter(
                  table ->
                      Collections.disjoint(
                          leader.written().keySet(),
                          deployment.topics().partitions(new TableName(Layer.BRONZE, table))))
              .findFirst()
              .orElseThrow();
      Path obstacle = folder.resolve("lake/bronze/" + othersTable);
      Files.move(obstacle, folder.resolve("moved away"));
      Files.createFile(obstacle);
      land("in/3.csv", "id\n3\n");
      runOnce(makers, Revision.STRICT);
      Heartbeats beats = new Heartbeats(Lake.open(pipeline).statusFiles(name), Clock.systemUTC());
      Waiting.until(
          "the leader to tell of the other copy's fault",
          Duration.ofMinutes(1),
          () ->
              Heartbeats.faults(beats.read()).stream()
                  .anyMatch(fault -> fault.message().contains(obstacle.toString())));

      Files.delete(obstacle);
      leader.stop();
      leader.close();
      await(status -> rows(ALL) == 9 && status.run().state() == RunStatus.State.PARTIAL);
      await(status -> status.troubles().isEmpty());
    }
  }

  private long rows(TableName table) {
    return Lake.open(pipeline).table(table).snapshot().orElseThrow().rows();
  }

  private void define(String tables) {
    String top =
        "name: %s\nkafka: {bootstrap: '%s'}\nnotify: {url: '%s'}\n"
            .formatted(name, broker.bootstrap(), hook.url());
    pipeline = PipelineFile.parse(top + tables, folder.resolve("pipeline.yaml"));
  }

  private void land(String path, String content) throws IOException {
    Path draft =
        Files.setLastModifiedTime(
            Files.writeString(folder.resolve("draft"), content), FileTime.fromMillis(0));
    Files.createDirectories(folder.resolve(path).getParent());
    Files.move(draft, folder.resolve(path), StandardCopyOption.ATOMIC_MOVE);
  }

  private static void tendUntil(TableKeeper keeper, BooleanSupplier done) {
    Waiting.until(
        "the table",
        Duration.ofMinutes(1),
        () -> {
          keeper.tend();
          return done.getAsBoolean();
        });
  }

  private void runOnce(Revision revision) {
    runOnce(EnumSet.allOf(Service.class), revision);
  }

  private void runOnce(Set<Service> services, Revision revision) {
    try (Run run = connect(new RunRequest("run", services, true, revision))) {
      run.work();
    }
  }

  private Running start(Set<Service> services) {
    Run run = connect(new RunRequest("run", services, false, Revision.STRICT));
    return new Running(
        run, CompletableFuture.supplyAsync(run::work, task -> new Thread(task).start()));
  }

  private Run connect(RunRequest request) {
    Run run = new Run(pipeline, request, (level, message) -> notices.add(message));
    run.connect();
    return run;
  }

  private PipelineStatus status() {
    return PipelineStatus.read(pipeline, Lake.open(pipeline));
  }

  private void await(Predicate<PipelineStatus> condition) {
    Waiting.until(
        "the status",
        Duration.ofMinutes(2),
        () -> {
          Waiting.pause(Duration.ofMillis(200));
          return condition.test(status());
        });
  }

  private List<String> events(String levelAndTable) {
    return meta(MetaTables.EVENTS).stream()
        .filter(event -> event.matches("(?s)\\d+ " + levelAndTable + " .*"))
        .toList();
  }

  private List<String> meta(TableName meta) {
    DeltaTable table = Lake.open(pipeline).table(meta);
    return TableRows.of(table, table.snapshot().orElseThrow()).stream()
        .map(row -> String.join(" ", Arrays.stream(row).map(String::valueOf).toList()))
        .toList();
  }
}

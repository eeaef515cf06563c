package dev.medallion.conformance.cloud;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.medallion.conformance.AcceptanceCase;
import dev.medallion.conformance.Outcome;
import dev.medallion.conformance.Product;
import dev.medallion.runtime.storage.Store;
import dev.medallion.runtime.storage.Stores;
import dev.medallion.testing.Ports;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What must hold on every object store: as a store, and as a pipeline's source and lake. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class ObjectStoreContract {
  private static final Duration PATIENCE = Duration.ofMinutes(2);

  private final LocalCloud.Kind kind;
  LocalCloud cloud;

  ObjectStoreContract(LocalCloud.Kind kind) {
    this.kind = kind;
  }

  @BeforeAll
  void start(@TempDir Path folder) throws IOException {
    cloud = new LocalCloud(kind, folder);
  }

  @AfterAll
  void stop() {
    Optional.ofNullable(cloud).ifPresent(LocalCloud::close);
  }

  @ParameterizedTest
  @ValueSource(strings = {"yellow-trips", "bookings"})
  void pipelineGivesItsExpectedTablesWithSourceAndLakeInTheStore(String name, @TempDir Path folder)
      throws Exception {
    AcceptanceCase acceptance = AcceptanceCase.load(name);
    AcceptanceCase.Step all = acceptance.allAtOnce();
    Store store = cloud.store(name);
    for (AcceptanceCase.Arrival file : all.files()) {
      store.putIfAbsent(file.path(), file.content());
    }
    String sources =
        all.files().stream()
            .map(file -> file.path().split("/", -1)[1])
            .distinct()
            .map(
                table -> "%s: {path: '%s'}".formatted(table, cloud.url(name + "/landing/" + table)))
            .collect(Collectors.joining(", "));
    acceptance.writePipeline(
        folder,
        "environments: {prod: {lake: '%s', bronze: {%s}}}"
            .formatted(cloud.url(name + "/lake"), sources));
    Map<String, String> variables = cloud.variables(LocalCloud.KEY);

    new Product(folder, variables, "--env", "prod").succeed("run", "--once");

    // With a state folder of its own, the reader has none of the writer's cached files.
    Product reader = Product.warm(folder, variables, "--env", "prod", "--set", "state=elsewhere");
    all.check(reader);
    assertThat(reader.query("select message from meta.events")).contains("Stages were done after");
    assertThat(folder.resolve("lake")).doesNotExist();
  }

  @Test
  void objectIsCorrectedArchivedAndErasedAndItsTableIsRenamedAndMoved(@TempDir Path folder)
      throws Exception {
    Store store = cloud.store("amended");
    String yaml =
        "{name: amended, lake: '%s', bronze: {TABLE path: '%s', changed_files: replace, deleted_files: remove}}}"
            .formatted(cloud.url("amended/lake"), cloud.url("amended/in"));
    Files.writeString(folder.resolve("pipeline.yaml"), yaml.replace("TABLE", "sales: {"));
    Product product = Product.warm(folder, cloud.variables(LocalCloud.KEY));
    store.putIfAbsent("in/a.csv", "name,n\nann,1000\nforget-me,2\n".getBytes(UTF_8));
    store.putIfAbsent("in/b.csv", "name,n\nbob,4\n".getBytes(UTF_8));
    product.succeed("run", "--once");

    store.delete("in/a.csv");
    store.delete("in/b.csv");
    store.putIfAbsent("in/a.csv", "name,n\na/n é%,1\nforget-me,2\n".getBytes(UTF_8));
    Files.writeString(
        folder.resolve("pipeline.yaml"),
        yaml.replace(
            "TABLE",
            "orders: {was: sales, partition_by: [name], change_data_feed: true, loaded_files: {move_to: '%s'},"
                .formatted(cloud.url("amended/done"))));
    product.succeed("run", "--once");
    assertThat(keys(store, "in")).isEmpty();
    assertThat(keys(store, "done")).containsExactly("done/a.csv");
    assertThat(keys(store, "lake/bronze/sales")).isEmpty();

    Files.writeString(
        folder.resolve("pipeline.yaml"),
        Files.readString(folder.resolve("pipeline.yaml"))
            .replace("was: sales", "location: '%s'".formatted(cloud.url("amended/moved"))));
    Outcome unfinished = product.run("erase", "--where", "name=forget-me", "--yes");
    assertThat(unfinished.exit()).isEqualTo(1);
    assertThat(unfinished.err())
        .containsPattern("The erasure is not finished.*amended/lake/bronze/orders.*--old-copies");

    assertThat(product.succeed("drop", "--old-copies", "--yes").err()).contains("Erased 1 row");
    assertThat(product.rows("select name, n from bronze.orders")).containsExactly("a/n é%,1");
    assertThat(keys(store, "moved"))
        .filteredOn(key -> !key.contains("/_delta_log/"))
        .singleElement()
        .asString()
        .contains("/name=a%2Fn%20%C3%A9%25/part-");
    assertThat(keys(store, "lake/bronze")).isEmpty();
    // Each run replaces the last one's heartbeat. A source that has been emptied is no trouble.
    assertThat(keys(store, "lake/_status"))
        .filteredOn(key -> key.contains("/amended/run-"))
        .hasSize(1);
    assertThat(product.succeed("status", "--check").out()).contains("No run is going");
  }

  /** Runs two sources on one queue, which goes away and comes back. */
  void followNotifications(LocalQueue queue, Path folder) throws Exception {
    Store store = cloud.store("told");
    Files.writeString(
        folder.resolve("pipeline.yaml"),
        """
        name: told
        bronze:
          a: {path: '%s', notifications: &queue '%s', changed_files: replace, deleted_files: remove}
          b: {path: '%s', notifications: *queue}
        """
            .formatted(cloud.url("told/a"), queue.url(), cloud.url("told/b/*.csv")));
    queue.create();
    store.putIfAbsent("a/1.csv", "n\n1\n".getBytes(UTF_8));
    store.putIfAbsent("b/2.csv", "n\n2\n".getBytes(UTF_8));
    Path log = folder.resolve("run.log");
    Process run = new Product(folder, cloud.variables(LocalCloud.KEY)).start(log, "run");
    try {
      awaitRows(folder, "1", "2");

      store.putIfAbsent("b/unannounced.csv", "n\n3\n".getBytes(UTF_8));
      store.moveIn("a/1.csv", Files.writeString(folder.resolve("corrected"), "n\n4\n"));
      store.putIfAbsent("b/é +5.csv", "n\n5\n".getBytes(UTF_8));
      store.putIfAbsent("b/_hidden.csv", "n\n6\n".getBytes(UTF_8));
      store.putIfAbsent("a/7.csv", "n\n7\n".getBytes(UTF_8));
      queue.send("junk");
      for (String key : "b/é +5.csv,a/1.csv,b/_hidden.csv,c/0.csv,b/2.csv,a/7.csv".split(",", -1)) {
        queue.announce("told/" + key);
        queue.announce("told/" + key);
      }
      queue.awaitEmpty();
      store.delete("a/7.csv");
      queue.announce("told/a/7.csv");
      queue.announce("told/b/é +5.csv");
      queue.awaitEmpty();
      awaitRows(folder, "2", "4", "5");

      queue.remove();
      awaitRows(folder, "2", "3", "4", "5");
      queue.create();
      await().atMost(PATIENCE).until(() -> Files.readString(log).contains("works again"));
    } finally {
      run.destroyForcibly().waitFor();
    }
    assertThat(Files.readAllLines(log))
        .filteredOn(line -> line.contains("found by listing"))
        .singleElement()
        .asString()
        .contains(queue.url(), "Check that it exists");
  }

  private void awaitRows(Path folder, String... rows) {
    // The other tests have these variables, and with any others the warm process would start anew.
    Product reader = Product.warm(folder, cloud.variables(LocalCloud.KEY));
    String sql = "select n from bronze.a union all select n from bronze.b order by n";
    await()
        .atMost(PATIENCE)
        .pollInterval(Duration.ofMillis(500))
        .untilAsserted(() -> assertThat(reader.rows(sql)).containsExactly(rows));
  }

  @Test
  void wrongKeyEndsACommandWithOneLineThatNamesItsVariable(@TempDir Path folder) throws Exception {
    Files.writeString(
        folder.resolve("pipeline.yaml"),
        "{name: wrong, lake: '%s', bronze: {items: {path: landing}}}"
            .formatted(cloud.url("wrong")));

    Outcome result =
        new Product(folder, cloud.variables(LocalCloud.WRONG_KEY))
            .run("query", "from bronze.items");

    assertThat(result.exit()).isEqualTo(1);
    assertThat(result.err())
        .hasLineCount(1)
        .containsPattern(
            "answered 403 .* Check (AWS_ACCESS_KEY_ID|AZURE_STORAGE_CONNECTION_STRING)")
        .doesNotContain(LocalCloud.WRONG_KEY);
  }

  @Test
  void listingsGoOnPastAThousandObjects() throws Exception {
    Store store = cloud.store("many");
    List<String> names =
        IntStream.range(1000, 2020).mapToObj(number -> "log/" + number + ".json").toList();
    assertThat(
            together(
                names.stream()
                    .<Callable<Boolean>>map(name -> () -> store.putIfAbsent(name, new byte[1]))
                    .toList()))
        .containsOnly(true);
    store.putIfAbsent("log/deeper/1.json", new byte[1]);
    store.putIfAbsent("logbook", new byte[1]);

    assertThat(keys(store, "log")).hasSize(1021).containsAll(names);
    assertThat(store.listFrom("log", "1005.json"))
        .map(Store.Entry::key)
        .isEqualTo(names.subList(5, 1020));
    assertThat(store.listFrom("log", "2018"))
        .map(Store.Entry::key)
        .containsExactly("log/2018.json", "log/2019.json");
  }

  @Test
  void oneOfManyRacingWritersCreatesTheObject() throws Exception {
    Store store = cloud.store("race");
    // A server that checks first and writes afterwards gets most single races right.
    List<String> names = IntStream.range(10, 60).mapToObj(race -> race + ".json").toList();
    for (String name : names) {
      List<Boolean> won =
          together(
              IntStream.range(0, 8)
                  .<Callable<Boolean>>mapToObj(
                      writer -> () -> store.putIfAbsent(name, new byte[] {(byte) writer}))
                  .toList());

      assertThat(won).containsOnlyOnce(true);
      assertThat(store.open(name)).hasBinaryContent(new byte[] {(byte) won.indexOf(true)});
    }
    assertThat(keys(store, "")).containsExactlyInAnyOrderElementsOf(names);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 10, 9 << 20})
  void fileOfAnySizeComesBackTheSame(int size, @TempDir Path folder) throws IOException {
    Store store = cloud.store("my files " + size);
    String key = "month=08/a+b 100% é#1.bin";
    byte[] content = new byte[size];
    new Random(size).nextBytes(content);
    Path file = Files.write(folder.resolve("file"), content);

    store.moveIn(key, file);

    assertThat(file).doesNotExist();
    assertThat(Arrays.mismatch(store.open(key).readAllBytes(), content)).isEqualTo(-1);
    assertThat(store.stat(key).map(Store.Entry::size)).contains((long) size);
    assertThat(store.listFrom("month=08", "")).containsExactly(store.stat(key).orElseThrow());
    store.delete(key);
    store.delete(key);
    assertThat(store.stat(key)).isEmpty();
    assertThatThrownBy(() -> store.open(key)).isInstanceOf(NoSuchFileException.class);
  }

  @Test
  void missingBucketIsNotTakenForAMissingFile() {
    Store store =
        Stores.open(cloud.url("absent", "lake"), cloud.settings(cloud.endpoint(), LocalCloud.KEY));

    assertThatThrownBy(() -> store.open("0.json")).hasMessageContaining("\"absent\". Create the ");
    assertThatThrownBy(() -> keys(store, "")).hasMessageContaining("\"absent\". Create the ");
  }

  @Test
  void unreachableEndpointIsNamed() throws IOException {
    String nowhere = "http://127.0.0.1:" + Ports.reserve() + "/" + LocalCloud.ACCOUNT;
    Store store = Stores.open(cloud.url("lake"), cloud.settings(nowhere, LocalCloud.KEY));

    assertThatThrownBy(() -> keys(store, ""))
        .hasMessageMatching(
            ".* cannot be reached: the connection was refused. Check storage.(s3|azure).endpoint.");
  }

  static List<String> keys(Store store, String folder) throws IOException {
    List<String> keys = new ArrayList<>();
    store.list(folder, entry -> keys.add(entry.key()));
    return keys;
  }

  private static List<Boolean> together(List<Callable<Boolean>> work) throws Exception {
    ExecutorService threads = Executors.newFixedThreadPool(8);
    try {
      List<Boolean> results = new ArrayList<>();
      for (Future<Boolean> each : threads.invokeAll(work)) {
        results.add(each.get());
      }
      return results;
    } finally {
      threads.shutdownNow();
    }
  }
}

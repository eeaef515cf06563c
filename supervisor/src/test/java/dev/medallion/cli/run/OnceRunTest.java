package dev.medallion.cli.run;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.embedded.EmbeddedBroker;
import dev.medallion.lake.Lake;
import dev.medallion.lake.TableSnapshot;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.file.PipelineFile;
import dev.medallion.runtime.catalog.Revision;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.EnumSet;
import java.util.Set;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInfo;
import org.junit.jupiter.api.io.TempDir;

/** When a run that ends by itself is done, and what it then has written. */
class OnceRunTest {
  private static final String STRICT = "{check: total < 25, else: fail}";

  private static EmbeddedBroker broker;

  @TempDir Path folder;
  private String name;

  @BeforeAll
  static void startBroker(@TempDir Path shared) {
    broker = EmbeddedBroker.start(shared.resolve("kafka"));
  }

  @AfterAll
  static void stopBroker() {
    broker.close();
  }

  @BeforeEach
  void landOrders(TestInfo test) throws IOException {
    name = test.getTestMethod().orElseThrow().getName();
    Path file = Files.createDirectory(folder.resolve("landing")).resolve("1.csv");
    Files.writeString(file, "id,total\n1,10\n1,10\n2,20\n3,30\n");
    Files.setLastModifiedTime(file, FileTime.fromMillis(0));
  }

  @Test
  void itEndsWithEveryTableWrittenAndASecondRunWritesNothing() {
    Pipeline pipeline = pipeline(2, "total > 0");

    assertThat(runAll(pipeline, Revision.STRICT))
        .returns(1L, RunResult::filesLoaded)
        .returns(4L, RunResult::rowsLoaded)
        .satisfies(result -> assertThat(result.problems()).isEmpty());
    assertRows(pipeline, 4, 3);
    long version = table(pipeline, "gold.sizes").version();

    assertThat(runAll(pipeline, Revision.STRICT).rowsLoaded()).isZero();
    assertThat(table(pipeline, "gold.sizes").version()).isEqualTo(version);
  }

  @Test
  void aStoppedTableIsAProblemAndTheOthersStillFinish() {
    Pipeline pipeline = pipeline(1, STRICT);

    RunResult result = runAll(pipeline, Revision.STRICT);

    assertThat(result.problems())
        .singleElement()
        .asString()
        .contains("silver.orders is stopped before row 4 of 1.csv");
    assertRows(pipeline, 4, 2);
  }

  @Test
  void aReplayThatStopsIsNotSwappedIn() {
    runAll(pipeline(1, "total > 0"), Revision.STRICT);
    Pipeline strict = pipeline(1, STRICT);

    RunResult result =
        runAll(strict, new Revision(Set.of(strict.named("silver.orders").name()), false));

    assertThat(result.problems()).isNotEmpty();
    assertRows(strict, 4, 3);
  }

  @Test
  void eachServiceAloneEndsOnceItHasPassedOnItsInput() {
    Pipeline pipeline = pipeline(1, "total > 0");

    for (Service service : Service.values()) {
      assertThat(run(pipeline, EnumSet.of(service), Revision.STRICT).problems()).isEmpty();
    }

    assertRows(pipeline, 4, 3);
  }

  private Pipeline pipeline(int partitions, String rule) {
    return PipelineFile.parse(
        """
        name: %s
        kafka: {bootstrap: "%s", partitions: %d}
        bronze: {orders: {path: landing}}
        silver: {orders: {from: bronze.orders, dedup: all, expect: {usual: %s}}}
        gold:
          sizes: {from: silver.orders, group_by: [total], measures: {orders: count(*)}}
          copy: {sql: select * from gold.sizes}
        """
            .formatted(name, broker.bootstrap(), partitions, rule),
        folder.resolve("pipeline.yaml"));
  }

  private static RunResult runAll(Pipeline pipeline, Revision revision) {
    return run(pipeline, EnumSet.allOf(Service.class), revision);
  }

  private static RunResult run(Pipeline pipeline, Set<Service> services, Revision revision) {
    RunRequest request = new RunRequest("run", services, true, revision);
    try (Run run = new Run(pipeline, request, (level, message) -> {})) {
      run.connect();
      return run.work();
    }
  }

  /** Each order has a total of its own, so the gold tables have as many rows as silver. */
  private static void assertRows(Pipeline pipeline, long bronze, long others) {
    assertThat(table(pipeline, "bronze.orders").rows()).isEqualTo(bronze);
    for (String table : new String[] {"silver.orders", "gold.sizes", "gold.copy"}) {
      assertThat(table(pipeline, table).rows()).as(table).isEqualTo(others);
    }
  }

  private static TableSnapshot table(Pipeline pipeline, String name) {
    return Lake.open(pipeline).table(pipeline.named(name).name()).snapshot().orElseThrow();
  }
}

package dev.medallion.conformance.retraction;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.medallion.conformance.Outcome;
import dev.medallion.conformance.Product;
import dev.medallion.lake.DeltaTable;
import dev.medallion.lake.Lake;
import dev.medallion.lake.TableSnapshot;
import dev.medallion.lake.status.internal.MetaTests;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.file.PipelineFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.LongStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Tests of tables in the whole product: what they hold back, and what becomes of what they store.
 */
class TableTestsIT {
  private static final String RESULTS =
      "select table_name, test, status, failing_rows from meta.tests order by 2";

  @TempDir Path folder;
  private Product product;

  @BeforeEach
  void makeProduct() {
    product = Product.warm(folder, Map.of());
  }

  @Test
  void heldFirstLoadIsReleasedByAnEraseAndTestsFollowEdits() throws Exception {
    String yaml =
        """
        name: shop
        kafka: {partitions: 4}
        bronze:
          orders: {path: landing/orders}
        silver:
          orders:
            from: bronze.orders
            changes: true
            tests:
              modest: {none: select * from gold.spent where spent > 100, else: hold}
        gold:
          spent: {from: silver.orders, group_by: email, measures: {spent: sum(total)}, partition_by: [email]}
          report:
            sql: select email, total from silver.orders
            tests:
              once: {unique: email, else: hold}
        """;
    write(yaml);
    landSettled("landing/orders/1.csv", "email,total\nann@a.org,10\nsecret@b.org,500\n");

    assertFails(1, "The test modest of silver.orders fails on 1 row.");
    assertThat(product.rows(RESULTS))
        .containsExactly("silver.orders,modest,failed,1", "gold.report,once,passed,0");
    assertThat(product.query("select sample from meta.tests")).contains("secret@b.org");
    for (String table :
        List.of("silver.orders", "silver.orders_changes", "gold.spent", "gold.report")) {
      assertThat(sizes(table)).as(table).containsExactly(0L);
    }

    product.succeed("erase", "--where", "email=secret@b.org", "--yes");
    assertThat(product.rows("from gold.report")).containsExactly("ann@a.org,10");
    assertThat(
            StoredBytes.holding(
                "secret@b.org", folder.resolve("lake"), folder.resolve(".medallion")))
        .isEmpty();

    write(
        yaml.replace("  report:\n", "  summary:\n    was: report\n")
            .replace("spent > 100, else: hold", "spent > 10, else: warn"));
    landSettled("landing/orders/2.csv", "email,total\nann@a.org,5\n");
    assertFails(1, "The test once of gold.summary fails on 1 row.");
    assertThat(product.rows(RESULTS))
        .containsExactly("silver.orders,modest,failed,1", "gold.summary,once,failed,1");
    assertThat(product.rows("from gold.spent")).containsExactly("ann@a.org,15");
    assertThat(product.rows("from gold.summary")).containsExactly("ann@a.org,10");

    write(
        yaml.replace("  report:\n", "  summary:\n")
            .replace("once: {unique: email, else: hold}", "")
            .replace(
                "none: select * from gold.spent where spent > 100, else: hold", "not_null: emial"));
    assertFails(
        2, "pipeline.yaml:10: in the test modest of silver.orders, there is no column \"emial\"");
    assertThat(product.rows(RESULTS)).containsExactly("silver.orders,modest,failed,");
    assertThat(product.rows("select count(*) from gold.summary")).containsExactly("2");
    assertThat(folder.resolve("lake/_tests/gold.summary-once")).doesNotExist();

    product.succeed("reset", "--yes");
    assertThat(folder.resolve("lake/_tests")).doesNotExist();
    assertThat(folder.resolve("lake/meta/tests")).doesNotExist();
  }

  @Test
  void runningPipelineHoldsOrphansAndRaisesNoAlarmForCustomersOfTheSameLook() throws Exception {
    write(
        """
        name: shop
        bronze:
          orders:
            path: landing/orders
            tests:
              known: {references: {customer: bronze.customers.id}, else: hold}
          customers:
            path: landing/customers
            tests:
              recent: {fresh: 3 seconds, else: warn}
        """);
    landSettled("landing/orders/1.csv", "customer\n1\n");
    landSettled("landing/customers/1.csv", "id\n1\n");
    Process run = product.start(folder.resolve("run.log"), "run");
    try {
      awaitThat(
          run, () -> sizes("bronze.orders").contains(1L) && results().contains("known passed"));
      product.land("landing/orders/2.csv", "customer\n2\n");
      Thread.sleep(500);
      product.land("landing/customers/2.csv", "id\n2\n");
      awaitThat(run, () -> sizes("bronze.orders").contains(2L));

      landSettled("landing/orders/3.csv", "customer\n3\n");
      awaitThat(run, () -> results().containsAll(List.of("known failed", "recent failed")));
      landSettled("landing/orders/4.csv", "customer\n1\n");
      assertThat(sizes("bronze.orders")).endsWith(2L);

      landSettled("landing/customers/3.csv", "id\n3\n");
      awaitThat(
          run, () -> sizes("bronze.orders").contains(4L) && results().contains("known passed"));
      String events =
          "select level from meta.events where message like 'The test known%' order by time";
      awaitThat(run, () -> product.rows(events).contains("info"));
      assertThat(product.rows(events)).containsExactly("warn", "info");
    } finally {
      run.destroyForcibly().waitFor();
    }
  }

  private void assertFails(int exit, String message) throws Exception {
    Outcome outcome = product.run("run", "--once");
    assertThat(outcome.err()).contains(message);
    assertThat(outcome.exit()).as(outcome.err()).isEqualTo(exit);
  }

  private void awaitThat(Process run, Callable<Boolean> condition) {
    await()
        .atMost(Duration.ofMinutes(2))
        .pollInterval(Duration.ofMillis(250))
        .failFast("the run has ended", () -> !run.isAlive())
        .until(condition);
  }

  private List<String> results() {
    Pipeline pipeline = pipeline();
    return new MetaTests(pipeline, Lake.open(pipeline))
        .read().values().stream()
            .map(status -> status.test().name() + " " + status.state())
            .toList();
  }

  /** How many rows each version of a table has. */
  private List<Long> sizes(String name) {
    DeltaTable table = Lake.open(pipeline()).table(TableName.parse(name).orElseThrow());
    return LongStream.rangeClosed(0, table.snapshot().map(TableSnapshot::version).orElse(-1L))
        .mapToObj(version -> table.snapshotAt(version).rows())
        .toList();
  }

  private Pipeline pipeline() {
    return PipelineFile.load(folder.resolve("pipeline.yaml"));
  }

  private void write(String yaml) throws IOException {
    Files.writeString(folder.resolve("pipeline.yaml"), yaml);
  }

  /** An old file is loaded without a wait for its writer. */
  private void landSettled(String path, String content) throws IOException {
    product.land(path, content);
    Files.setLastModifiedTime(folder.resolve(path), FileTime.fromMillis(1_000_000_000_000L));
  }
}

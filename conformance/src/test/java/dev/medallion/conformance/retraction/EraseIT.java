package dev.medallion.conformance.retraction;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.conformance.Outcome;
import dev.medallion.conformance.Product;
import dev.medallion.conformance.export.PostgresServer;
import dev.medallion.testing.Ports;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** After an erasure, no byte that a pipeline has stored gives the value away. */
class EraseIT {
  private static final String GONE = "zz.forget@example.org";
  private static final String PIPELINE =
      """
      name: people
      kafka: {partitions: 2}
      bronze:
        orders: {path: landing/orders, schema: {amount: long}, changed_files: replace}
        visits: {path: landing/visits}
      silver:
        orders: {from: bronze.orders, dedup: all, expect: {paid: amount > 0}, changes: true}
        people: {from: bronze.orders, history: {key: email, order_by: id}}
      gold:
        spent:
          from: silver.orders
          group_by: email
          measures: {total: sum(amount)}
          partition_by: [email]
          change_data_feed: true
        last: {sql: select max(email) as email from gold.spent}
      export:
        spent: {table: gold.spent, url: "${DATABASE}", user: loader, password: "${PASSWORD}"}
      """;

  @TempDir Path folder;

  @Test
  void valueIsNowhereAfterAKillAndAnOutageAndDoesNotComeBack() throws Exception {
    Files.writeString(folder.resolve("pipeline.yaml"), PIPELINE);
    try (PostgresServer database = new PostgresServer()) {
      Product product = product(database.url());
      product.land(
          "landing/orders/1.csv",
          orders("1,ann@example.org,5", "2,GONE,7", "3,GONE,-1", "4,GONE,GONE"));
      product.land(
          "landing/visits/1.jsonl",
          "{\"by\": {\"email\": \"%s\"}}\n{\"by\": {\"email\": \"bob\"}}\n".formatted(GONE));
      product.succeed("run", "--once");
      assertThat(String.join(" ", places().stream().map(Path::toString).toList()))
          .contains(
              "people.raw.orders",
              "changelog",
              ".sst",
              "_delta_log",
              "meta/quarantine",
              "gold/last",
              "bronze/visits");
      assertThat(database.sql("select email from spent")).contains(GONE);

      String[] erase = {"--where", "email=" + GONE, "--where", "by.email=" + GONE, "--yes"};
      Outcome preview = product.run("erase", Arrays.copyOf(erase, erase.length - 1));
      assertThat(preview.exit()).isEqualTo(2);
      assertThat(preview.err()).contains("3 rows of bronze.orders", "1 row of bronze.visits");
      product.killAfter(Duration.ofMillis(4500), "erase", erase);
      Outcome outage =
          product("jdbc:postgresql://127.0.0.1:" + Ports.reserve() + "/postgres")
              .run("erase", erase);
      assertThat(outage.exit()).as(outage.err()).isEqualTo(1);
      assertThat(outage.err()).contains("not finished", "spent");
      Outcome finished = product.succeed("erase", erase);
      assertThat(finished.out() + finished.err()).contains("1.csv", "1.jsonl").doesNotContain(GONE);
      assertThat(places()).isEmpty();
      assertThat(folder.resolve("lake/gold/spent"))
          .isDirectoryContaining("glob:**/email=ann*")
          .isDirectoryNotContaining("glob:**/email=zz*");
      assertThat(database.sql("select email from spent")).containsExactly("ann@example.org");

      product.land("landing/orders/1.csv", orders("1,ann@example.org,6", "2,GONE,8"));
      product.land("landing/orders/2.csv", orders("5,GONE,1", "6,ann@example.org,10"));
      product.succeed("run", "--once");
      product.succeed("replay", "--from", "bronze");
      assertThat(places()).isEmpty();
      assertThat(product.rows("from gold.spent")).containsExactly("ann@example.org,16");
    }
  }

  private Product product(String database) {
    return new Product(folder, Map.of("DATABASE", database, "PASSWORD", PostgresServer.PASSWORD));
  }

  private List<Path> places() throws Exception {
    return StoredBytes.holding(GONE, folder.resolve("lake"), folder.resolve(".medallion"));
  }

  private static String orders(String... rows) {
    return "id,email,amount\n" + String.join("\n", rows).replace("GONE", GONE) + "\n";
  }
}

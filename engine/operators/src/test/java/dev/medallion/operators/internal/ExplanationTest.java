package dev.medallion.operators.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.file.PipelineFile;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

class ExplanationTest {
  private static final String PIPELINE =
      """
      name: shop
      kafka: {partitions: %d}
      bronze: {orders: {path: orders}, shops: {path: shops}}
      silver:
        orders: {from: bronze.orders, dedup: [id], where: total > 0, changes: true}
        shops: {from: bronze.shops, latest: {key: shop, order_by: at}}
        towns: {from: silver.shops, dedup: town}
      gold:
        sales:
          from: silver.orders
          join: {table: silver.shops, match: shop}
          window: {column: at, size: 1 day}
          group_by: [town]
          measures: {best: max(total)}
        top: {sql: select * from gold.sales}
      """;

  @Test
  void operatorsAreInTheOrderThatARowMeetsThem() {
    assertThat(explain("gold.sales", 1))
        .isEqualTo(
            """
            gold.sales: rows may change or go, unique by (window_start, window_end, town), 1 partition
              Scan       silver.orders
                         keeps: nothing
              Scan       silver.shops
                         keeps: nothing
              Exchange   by key, to stage join-shops
              Join       left, on shop = shops.shop
                         reads: shop
                         keeps: each left row, with only the columns that are read, and each row of silver.shops
              Exchange   by key, to stage groups
              Aggregate  best = max(total) by windows of 1 day over at, town
                         reads: at, town, total
                         keeps: the totals of each group, and each value behind a min or a max
              Write      gold.sales
                         keeps: each row that is in quarantine, to take it out when it goes""");
  }

  @Test
  void whatADedupKeepsFollowsFromItsInput() {
    assertThat(explain("silver.orders", 1))
        .startsWith("silver.orders: rows are only appended, unique by (id), 1 partition")
        .contains(
            "keeps: a 16-byte fingerprint of each row that stays",
            "keeps: the number of changes so far")
        .doesNotContain("Exchange");
    assertThat(explain("silver.towns", 4))
        .contains(
            "keeps: an id for each row", "Exchange   by key, to stage dedup", "keeps: every row");
  }

  @Test
  void tableWithNoOperatorsSaysHowItIsMade() {
    assertThat(explain("bronze.orders", 1)).contains("no operators: bronze gives each row");
    assertThat(explain("silver.orders_changes", 1))
        .contains("silver.orders writes each of its changes");
    assertThat(explain("gold.top", 1)).contains("DuckDB recomputes it whole");
  }

  private static String explain(String table, int partitions) {
    Pipeline pipeline =
        PipelineFile.parse(PIPELINE.formatted(partitions), Path.of("pipeline.yaml"));
    return Explanation.of(pipeline, pipeline.named(table));
  }
}

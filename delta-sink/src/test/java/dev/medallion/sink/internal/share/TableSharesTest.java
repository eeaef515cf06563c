package dev.medallion.sink.internal.share;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.file.PipelineFile;
import dev.medallion.runtime.catalog.Topics;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TableSharesTest {
  @Test
  void leaderHasTheTestsAndWhatTheyMayHoldAndEachOtherTableIsAPart(@TempDir Path folder) {
    Pipeline pipeline =
        PipelineFile.parse(
            """
            name: shop
            bronze:
              orders: {path: o}
              customers: {path: c, tests: {daily: {fresh: 1 day, else: hold}}}
            silver:
              orders: {from: bronze.orders, tests: {known: {references: {c: bronze.customers.id}, else: hold}}}
              customers: {from: bronze.customers}
            gold:
              total: {from: silver.orders, measures: {n: count(*)}}
              report: {sql: from silver.customers}
            """,
            folder.resolve("pipeline.yaml"));
    TableShares shares = TableShares.of(pipeline, Topics.planned(pipeline));
    Set<TableName> leaders = shares.tablesOf(List.of("shop.progress"));

    assertThat(shares.byTopic())
        .containsOnlyKeys(
            "shop.progress",
            "shop.bronze.orders",
            "shop.bronze.customers",
            "shop.silver.customers");
    assertThat(TableShares.leads(leaders)).isTrue();
    assertThat(leaders)
        .map(TableName::toString)
        .contains(
            "_tests.silver.orders-known",
            "silver.orders",
            "gold.total",
            "gold.report",
            "meta.tests");
  }
}

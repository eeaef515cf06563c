package dev.medallion.runtime.catalog;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.file.PipelineFile;
import java.nio.file.Path;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

class TopicsTest {
  private final Pipeline pipeline =
      PipelineFile.parse(
          """
          name: shop
          kafka: {partitions: 4}
          bronze: {Orders: {path: landing}}
          silver:
            paid: {from: bronze.orders, where: total > 0}
            orders: {from: silver.paid, dedup: all}
          gold: {large: {from: silver.orders, where: total > 100}}
          """,
          Path.of("pipeline.yaml").toAbsolutePath());
  private final Topics first = Topics.planned(pipeline);

  @Test
  void namesAreInLowerCase() {
    assertThat(first.raw(table("bronze.orders"))).isEqualTo("shop.raw.orders");
    assertThat(first.of(table("bronze.orders"))).isEqualTo("shop.bronze.orders");
  }

  @Test
  void keyedTablesHaveTheChosenPartitionsAndOthersKeepTheirInputs() {
    assertThat(first.partitions(table("bronze.orders"))).hasSize(1);
    assertThat(first.partitions(table("silver.paid"))).hasSize(1);
    assertThat(first.partitions(table("silver.orders"))).hasSize(4);
    assertThat(first.partitions(table("gold.large"))).hasSize(4);
  }

  @Test
  void aReplayRetiresItsTableAndThoseBelowIt() {
    Revision replay = new Revision(Set.of(table("silver.orders")), false);

    Topics second =
        new Topics("shop", first.catalog().revise(pipeline, replay, table -> true), Map.of());

    assertThat(second.of(table("silver.paid"))).isEqualTo("shop.silver.paid");
    assertThat(second.of(table("silver.orders"))).isEqualTo("shop.silver.orders.g2");
    assertThat(second.of(table("gold.large"))).isEqualTo("shop.gold.large.g2");
    assertThat(second.isCurrent("shop.gold.large")).isFalse();
    assertThat(second.isRetired(first.origin(table("gold.large")))).isTrue();
    assertThat(second.isRetired(first.origin(table("silver.paid")))).isFalse();
  }

  private TableName table(String name) {
    return pipeline.named(name).name();
  }
}

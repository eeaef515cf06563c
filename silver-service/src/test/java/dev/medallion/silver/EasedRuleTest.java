package dev.medallion.silver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A table that {@code else: fail} stopped under a catalog of version 1 goes on once it is eased.
 */
class EasedRuleTest {
  private static final String TABLES =
      """
      now: {from: bronze.a, latest: {key: id}}
      t: {%s, expect: {sane: {check: id < 9, else: %s}}}
      """;

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "from: bronze.a",
        "from: bronze.a, dedup: [n, ID]",
        "from: bronze.a, latest: {key: id, order_by: n}, changes: true",
        "from: bronze.a, dedup: id, history: {key: [id, n]}",
        "from: silver.now",
        "from: silver.now, latest: {key: n}"
      })
  void atOnceWhereItsStateShowsItsSteps(String steps) {
    for (int partitions : new int[] {1, 4}) {
      try (Silver silver = stopped(steps, partitions)) {
        silver.upgrade(TABLES.formatted(steps, "warn")).driver.run();

        assertThat(silver.rows("id")).containsExactly("1", "10", "2");
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"from: bronze.a, dedup: {within: 1 day}", "from: silver.now, dedup: n"})
  void afterOneRunAsItWasWhereItsStateDoesNot(String steps) {
    try (Silver silver = stopped(steps, 1)) {
      String eased = TABLES.formatted(steps, "warn");
      assertThatThrownBy(() -> silver.upgrade(eased))
          .hasMessageContaining("run once with the file as it was");

      silver.upgrade(TABLES.formatted(steps, "fail")).driver.run();
      silver.keepOldRows(eased).driver.run();

      assertThat(silver.rows("id")).containsExactly("1", "10", "2");
    }
  }

  private Silver stopped(String steps, int partitions) {
    Silver silver =
        Silver.simulated(
            folder.resolve("p" + partitions), partitions, 1, TABLES.formatted(steps, "fail"));
    silver.load("id long, n long", "1,1").load("id long, n long", "10,2", "2,3");
    assertThat(silver.stopReason()).contains("\"sane\"");
    return silver;
  }
}

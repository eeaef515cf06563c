package dev.medallion.silver;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class VersionsTest {
  private static final String COLUMNS = "id long, v long, op string";
  private static final String LATEST =
      "t: {from: bronze.a, latest: {key: [id], order_by: v, delete_when: op = 'D'}, changes: true}";
  private static final String HISTORY = LATEST.replace("latest", "history");
  private static final String PERIODS = "_valid_from, _valid_to, op";

  @TempDir Path folder;

  @Test
  void greatestOrderWinsNullIsLeastAndATieGoesToTheLastToArrive() {
    try (Silver silver = Silver.onTopologies(folder, LATEST)) {
      silver.load(COLUMNS, "1,10,a", "1,9,b", "2,-5,c", "2,,d", "3,1,e").driver.restart();
      silver.load(COLUMNS, "3,1,f", "1,2,g");

      assertThat(silver.rows("id, op")).containsExactly("1,a", "2,c", "3,f");
      assertThat(silver.counts()).isEqualTo(Map.of("in", 7L, "out", 3L, "superseded", 4L));
    }
  }

  @Test
  void olderVersionDoesNotReturnAfterADelete() {
    Silver silver = Silver.of(folder, LATEST).load(COLUMNS, "1,1,a", "1,3,D", "2,3,D");
    silver.driver.restart();

    assertThat(silver.load(COLUMNS, "1,2,b", "2,2,b").rows("id")).isEmpty();
    assertThat(silver.load(COLUMNS, "1,4,c").rows("id, op")).containsExactly("1,c");
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void greatestVersionIsFoundAfterLoadsOfAnySizeWithAndWithoutAFeed(long seed) {
    String withoutFeed = LATEST.replace(", changes: true", "");
    Silver silver = Silver.simulated(folder, 1, seed, withoutFeed);
    Random random = new Random(seed);
    Map<Integer, Integer> greatest = new HashMap<>();
    for (int load = 0; load < 12; load++) {
      String[] rows = new String[load % 2 == 0 ? 300 : 3];
      for (int i = 0; i < rows.length; i++) {
        int id = random.nextInt(200);
        int version = random.nextInt(100 * (load + 1));
        greatest.merge(id, version, Math::max);
        rows[i] = "%d,%d,%s".formatted(id, version, version % 5 == 0 ? "D" : "wide".repeat(99));
      }

      silver.load(COLUMNS, rows).keepOldRows(load % 3 == 1 ? LATEST : withoutFeed);

      assertThat(silver.rows("id, v"))
          .containsExactlyInAnyOrderElementsOf(
              greatest.entrySet().stream()
                  .filter(each -> each.getValue() % 5 != 0)
                  .map(each -> each.getKey() + "," + each.getValue())
                  .toList());
    }
  }

  @Test
  void everyChangeIsInTheTopicAndTheFeed() {
    Silver silver = Silver.of(folder, LATEST).load(COLUMNS, "1,1,a", "1,2,b", "1,0,c", "1,3,D");

    assertThat(silver.records("silver.t"))
        .containsExactly("insert 1", "update_preimage 1", "update_postimage 1", "delete 1");
    assertThat(silver.rows("silver.t_changes", "_change_type, op"))
        .containsExactly("delete,b", "insert,a", "update_postimage,b", "update_preimage,a");
  }

  @Test
  void latestOverAFeedFollowsTheOrderOfTheChanges() {
    Silver silver =
        Silver.of(
            folder,
            LATEST
                + "\nu: {from: silver.t_changes, latest: {key: [id], delete_when: _change_type = 'delete'}}");

    silver.load(COLUMNS, "1,1,a", "2,1,a", "1,2,b").driver.restart();
    silver.load(COLUMNS, "2,2,D");

    assertThat(silver.rows("silver.u", "id, op")).containsExactly("1,b");
  }

  @Test
  void updateThatLeavesOrEntersAFilterIsADeleteOrAnInsertBelow() {
    try (Silver silver =
        Silver.onTopologies(folder, LATEST + "\nu: {from: silver.t, where: op != 'x'}")) {
      silver.load(COLUMNS, "1,1,a", "1,2,x", "1,3,b");

      assertThat(silver.records("silver.u")).containsExactly("insert 1", "delete 1", "insert 1");
    }
  }

  @Test
  void rowWithANullInItsKeyIsQuarantined() {
    Silver silver = Silver.of(folder, "t: {from: bronze.a, latest: {key: [id, op]}}");

    silver.load(COLUMNS, "1,1,", "1,1,a");

    assertThat(silver.rows("meta.quarantine", "reason, _source_row, detail"))
        .containsExactly("null_key,1,key column op is null");
  }

  @Test
  void orderMayBeAnExpression() {
    Silver silver = Silver.of(folder, "t: {from: bronze.a, latest: {key: [id], order_by: -v}}");

    assertThat(silver.load(COLUMNS, "1,1,a", "1,2,b").rows("op")).containsExactly("a");
  }

  @Test
  void keysAndOrderSurviveWidening() {
    Silver silver = Silver.of(folder, LATEST).load(COLUMNS, "1,2,a", "2,2,a");

    silver.load("id double, v double, op string", "1,1.5,b", "2,2.5,b");

    assertThat(silver.rows("op")).containsExactly("a", "b");
  }

  @Test
  void lateVersionTakesItsPlaceAndRevivesARepeat() {
    try (Silver silver = Silver.onTopologies(folder, HISTORY)) {
      silver.load(COLUMNS, "1,1,a", "1,3,a", "1,5,b");
      assertThat(silver.rows(PERIODS)).containsExactly("1,5,a", "5,,b");

      silver.load(COLUMNS, "1,2,c");

      assertThat(silver.rows(PERIODS)).containsExactly("1,2,a", "2,3,c", "3,5,a", "5,,b");
    }
  }

  @Test
  void earlierEqualVersionTakesOverThePeriod() {
    Silver silver = Silver.of(folder, HISTORY).load(COLUMNS, "1,3,a", "1,5,b", "1,1,a");

    assertThat(silver.rows(PERIODS)).containsExactly("1,5,a", "5,,b");
    assertThat(silver.counts()).isEqualTo(Map.of("in", 3L, "out", 2L, "superseded", 1L));
  }

  @Test
  void deleteEndsAPeriodAndAnEqualRowStartsAnother() {
    Silver silver = Silver.of(folder, HISTORY).load(COLUMNS, "1,1,a", "1,2,D", "1,3,D", "1,4,a");

    assertThat(silver.rows(PERIODS)).containsExactly("1,2,a", "4,,a");
  }

  @Test
  void historyWithNoOrderGoesByIngestionAndAcrossNewColumns() {
    Silver silver = Silver.of(folder, "t: {from: bronze.a, history: {key: [id]}}");

    silver.load("id long, op string", "1,a");
    silver.onDay(1).load("id long, more long, op string", "1,,a");
    silver.onDay(2).load("id long, more long, op string", "1,7,a");

    assertThat(silver.rows(PERIODS))
        .containsExactly("0," + 2 * Silver.DAY + ",a", 2 * Silver.DAY + ",,a");
  }

  @Test
  void rowIsTakenBackAsItWasWrittenAfterTheDefinitionChanged() {
    String below = "\nu: {from: silver.t, columns: {m: v * %d}, expect: {%s: v < 5}}";
    Silver silver = Silver.of(folder, LATEST + below.formatted(10, "old"));
    silver.load(COLUMNS, "1,1,a", "2,7,a");

    silver.keepOldRows(LATEST + below.formatted(100, "new")).load(COLUMNS, "1,2,a", "2,8,D");

    assertThat(silver.rows("silver.u", "id, m")).containsExactly("1,200");
    assertThat(silver.driver.rows("meta.quarantine")).isEmpty();
    assertThat(silver.driver.counts("silver.u"))
        .isEqualTo(Map.of("in", 1L, "out", 1L, "passed:new", 1L));
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 4})
  void accountAddsUpThroughAnyChangeOfTheStepsThatCanKeepOldRows(int partitions) {
    List<String> steps =
        List.of(
            "where: v > 2",
            "columns: {v: v % 3}",
            "expect: {low: {check: v % 2 = 0, else: drop}}",
            "changes: true",
            "drop_columns: [id]");
    String tables = LATEST + "\nu: {from: silver.t, dedup: [op], latest: {key: [v]}, %s}";
    Random random = new Random(7);
    Silver silver = Silver.simulated(folder, partitions, 7, tables.formatted(steps.get(0)));

    for (int round = 0; round < 40; round++) {
      silver.keepOldRows(tables.formatted(steps.get(random.nextInt(steps.size()))));
      for (int row = 0; row < 6; row++) {
        silver.load(COLUMNS, random.nextInt(9) + "," + round + "," + "aabD".charAt(row % 4));
      }
      Map<String, Long> counts = new HashMap<>(silver.driver.counts("silver.u"));
      counts.keySet().removeIf(counter -> counter.endsWith(":low"));
      assertThat(counts.getOrDefault("out", 0L)).isEqualTo(silver.driver.rows("silver.u").size());
      assertThat(counts.getOrDefault("in", 0L) * 2)
          .isEqualTo(counts.values().stream().mapToLong(Long::longValue).sum());
      assertThat(silver.driver.stopReason("silver.u")).isEmpty();
    }
  }

  @Test
  void orderThatIsOnlySpelledAnewStillRanksNewVersionsAmongOldOnes() {
    Silver silver = Silver.of(folder, LATEST).load(COLUMNS, "1,9,z");

    silver.keepOldRows(
        LATEST.replace("order_by: v", "order_by: v /* version */").replace("true", "false"));
    silver.load(COLUMNS, "1,1,b");

    assertThat(silver.rows("op")).containsExactly("z");
  }

  @Test
  void otherChangeOfTheDefinitionKeepsTheOrderAndTheOldColumns() {
    Silver silver = Silver.of(folder, LATEST).load(COLUMNS, "1,9,a");

    silver.keepOldRows(LATEST.replace("changes", "drop_columns: [op], changes"));
    silver.load(COLUMNS, "1,1,b", "2,1,b");

    assertThat(silver.rows("id, op")).containsExactly("1,a", "2,");
  }

  @Test
  void rowIsTakenBackAsWhatItBecameThoughTheDefinitionHasChanged() {
    Silver silver = Silver.of(folder, LATEST + "\nu: {from: silver.t}");
    silver.load(COLUMNS, "1,1,a", "2,1,a");

    silver
        .keepOldRowsUnchecked(LATEST + "\nu: {from: silver.t, latest: {key: id}}")
        .load(COLUMNS, "1,2,b");
    assertThat(silver.rows("silver.u", "id, op")).containsExactly("1,b", "2,a");

    silver.keepOldRowsUnchecked(LATEST + "\nu: {from: silver.t}").load(COLUMNS, "1,3,D");
    assertThat(silver.driver.counts("silver.u")).containsEntry("in", 1L);
    assertThat(silver.rows("meta.quarantine", "reason")).isEmpty();
  }

  @Test
  void duplicateThatGoesAfterItsDedupWasRemovedLeavesTheDuplicates() {
    Silver silver = Silver.of(folder, LATEST + "\nu: {from: silver.t, dedup: op, where: id < 3}");
    silver.load(COLUMNS, "1,1,a", "2,1,a", "3,1,b");

    silver.keepOldRowsUnchecked(LATEST + "\nu: {from: silver.t}").load(COLUMNS, "2,2,D", "3,2,D");

    assertThat(silver.driver.counts("silver.u")).isEqualTo(Map.of("in", 1L, "out", 1L));
  }
}

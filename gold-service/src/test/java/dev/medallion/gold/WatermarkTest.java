package dev.medallion.gold;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.schemas.RowSchema;
import dev.medallion.schemas.wire.Change;
import java.util.Map;
import org.junit.jupiter.api.Test;

class WatermarkTest extends OnRig {
  private static final RowSchema TIMES = Rig.schema("id long, t timestamp, _ingested_at timestamp");
  private static final String DAILY =
      """
      from: silver.%s
      window: {column: t, size: %s}
      watermark: {column: t, delay: 1 day}
      measures: {n: count(*), ids: count(distinct id)}
      """;

  @Test
  void slidingWindowsCountFromTheEpochAndFilterNullTimes() {
    define(
        """
        from: silver.events
        window: {column: day, size: 3 days, slide: 2 days}
        measures: {n: count(*)}
        """);
    RowSchema days = Rig.schema("day date");
    rig.insert("events", days, -1);
    rig.insert("events", days, 2);
    rig.insert("events", days, (Object) null);
    assertThat(rig.rows())
        .containsExactlyInAnyOrder("day 30|day 2|1", "day 1|day 4|1", "day 3|day 6|1");
    assertThat(rig.driver.counts("gold.g")).isEqualTo(Map.of("in", 3L, "out", 2L, "filtered", 1L));
  }

  @Test
  void onlyEarlierScansMakeARowLate() {
    define(DAILY.formatted("events", "1 day"));
    insert("events", 1, Rig.at(10, 0));
    insert("events", 2, Rig.at(1, 12));
    assertThat(rig.rows()).hasSize(2);
    rig.driver.restart();
    insert("events", 3, Rig.at(1, 12));
    rig.nextScan();
    insert("events", 4, Rig.at(8, 0));
    insert("events", 5, Rig.at(7, 23));
    assertThat(rig.rows())
        .containsExactlyInAnyOrder("day 1|day 2|2|2", "day 8|day 9|1|1", "day 10|day 11|1|1");
    assertThat(rig.quarantine("reason")).containsExactly("late");
    assertThat(rig.quarantine("detail"))
        .containsExactly("Its window ends before the watermark, 2024-01-09 00:00:00.");
  }

  @Test
  void rowOfAnEarlierScanIsCountedThoughItComesLastThroughAUnion() {
    define(DAILY.formatted("both", "1 day"));
    insert("both", 1, Rig.at(1, 12));
    insert("both", 2, Rig.at(10, 12));
    rig.nextScan();
    insert("both", 3, Rig.at(1, 12));
    rig.driver.run();
    rig.backToScan(1);
    insert("both", 4, Rig.at(1, 12));
    assertThat(rig.rows()).containsExactlyInAnyOrder("day 1|day 2|2|2", "day 10|day 11|1|1");
    assertThat(rig.quarantine("reason")).containsExactly("late");
  }

  @Test
  void timeFarPastItsIngestionMovesNothing() {
    define(DAILY.formatted("events", "1 day"));
    rig.insert("events", TIMES, 1L, Rig.at(20, 1), Rig.at(19, 0));
    rig.nextScan();
    insert("events", 2, Rig.at(1, 0));
    assertThat(rig.rows()).hasSize(2);
  }

  @Test
  void closedGroupsLeaveTheStoreAndStayInTheTable() {
    define(DAILY.formatted("events", "1 day"));
    for (int day = 1; day <= 20; day++) {
      insert("events", day, Rig.at(day, 12));
    }
    rig.driver.run();
    int open = rig.driver.storedEntries("gold.g");
    rig.nextScan();
    insert("events", 20, Rig.at(20, 12));
    assertThat(rig.rows()).hasSize(20);
    // Each group has its totals, one distinct value and its place in the order of closing.
    assertThat(rig.driver.storedEntries("gold.g")).isEqualTo(open - 18 * 3 + 1 + partitions);

    rig.redefine(DAILY.formatted("events", "1 day").replaceAll("watermark.*\n", ""));
    insert("events", 21, Rig.at(1, 12));
    assertThat(rig.rows()).hasSize(20);
    assertThat(rig.quarantine("reason")).containsExactly("late");
  }

  @Test
  void rowCountsInItsOpenWindowsAndIsQuarantinedForTheOthers() {
    define(DAILY.formatted("rows", "2 days, slide: 1 day"));
    insert("rows", 0, Rig.at(10, 12));
    rig.nextScan();
    insert("rows", 4, Rig.at(8, 12));
    assertThat(rig.rows()).hasSize(3).contains("day 8|day 10|1|1");
    assertThat(rig.quarantine("detail").get(0)).startsWith("It counts in 1 of its 2 windows.");
    rig.delete("rows", TIMES, 4L, Rig.at(8, 12), Rig.at(31, 0));
    assertThat(rig.rows()).hasSize(2);
    assertThat(rig.quarantine("detail")).isEmpty();
  }

  @Test
  void removalThatReachesAClosedGroupIsQuarantined() {
    define(DAILY.formatted("rows", "1 day"));
    insert("rows", 0, Rig.at(1, 12));
    insert("rows", 4, Rig.at(10, 12));
    rig.nextScan();
    rig.delete("rows", TIMES, 0L, Rig.at(1, 12), Rig.at(31, 0));
    assertThat(rig.rows()).containsExactlyInAnyOrder("day 1|day 2|1|1", "day 10|day 11|1|1");
    assertThat(rig.quarantine("detail").get(0)).contains("after its group closed");
  }

  @Test
  void bothHalvesOfAnUpdateMeetTheSameWatermark() {
    define(DAILY.formatted("rows", "1 day"));
    insert("rows", 0, Rig.at(1, 12));
    insert("rows", 4, Rig.at(10, 12));
    rig.feed("rows", TIMES, Change.UPDATE_PREIMAGE, 0L, Rig.at(1, 12), Rig.at(31, 0));
    rig.driver.run();
    rig.driver.restart();
    rig.nextScan();
    rig.feed("rows", TIMES, Change.UPDATE_POSTIMAGE, 0L, Rig.at(1, 13), Rig.at(31, 0));
    assertThat(rig.rows()).containsExactlyInAnyOrder("day 1|day 2|1|1", "day 10|day 11|1|1");
    assertThat(rig.quarantine("reason")).containsExactly("late", "late");
  }

  @Test
  void joinedRowStillReachesFactsThatWereInTime() {
    define(
        """
        from: silver.events
        join: [{table: silver.places, match: {id: code}}]
        window: {column: t, size: 1 day}
        watermark: {column: t, delay: 1 day}
        group_by: [name]
        measures: {n: count(*)}
        """);
    insert("events", 7, Rig.at(1, 12));
    insert("events", 7, Rig.at(10, 12));
    rig.nextScan();
    insert("events", 7, Rig.at(1, 12));
    rig.driver.run();
    rig.nextScan();
    rig.insert("places", Rig.schema("code long, name string"), 7L, "Oslo");
    assertThat(rig.rows()).containsExactlyInAnyOrder("day 1|day 2|Oslo|1", "day 10|day 11|Oslo|1");
    assertThat(rig.quarantine("reason")).containsExactly("late");
  }

  @Test
  void withNoWindowARowIsLateByItsOwnTime() {
    define(
        """
        from: silver.events
        watermark: {column: t, delay: 1 day}
        measures: {n: count(*)}
        <kept:
        from: silver.events
        watermark: {column: t, delay: 1 day}
        """);
    insert("events", 1, Rig.at(10, 12));
    rig.nextScan();
    insert("events", 2, Rig.at(9, 12));
    insert("events", 3, Rig.at(9, 11));
    rig.insert("events", TIMES, 4L, null, Rig.at(31, 0));
    assertThat(rig.rows()).containsExactly("3");
    assertThat(rig.rows("gold.kept")).hasSize(3);
    assertThat(rig.quarantine("row_data")).hasSize(2).allMatch(row -> row.startsWith("{\"id\":3,"));
  }

  @Test
  void lateRowIsQuarantinedAsLateThoughAnExpressionFailsOnIt() {
    define(
        """
        from: silver.events
        watermark: {column: t, delay: 1 day}
        columns: {hit: "'a' rlike if(id = 0, '(', 'a')"}
        """);
    insert("events", 1, Rig.at(10, 0));
    rig.nextScan();
    insert("events", 0, Rig.at(1, 0));
    assertThat(rig.rows()).hasSize(1);

    assertThat(rig.quarantine("reason")).containsExactly("late");
  }

  private void insert(String table, long id, long time) {
    rig.insert(table, TIMES, id, time, Rig.at(31, 0));
  }
}

package dev.medallion.gold;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.schemas.RowSchema;
import dev.medallion.schemas.wire.Change;
import java.util.Map;
import org.junit.jupiter.api.Test;

class JoinTest extends OnRig {
  private static final RowSchema FACTS = Rig.schema("id long, place long, name string");
  private static final RowSchema PLACES =
      Rig.schema("code long, name string, land string, _source_row long");
  private static final RowSchema LANDS = Rig.schema("land string, part string");

  @Test
  void factIsJoinedWhenItsRowComesAndFollowsItThroughALaterJoin() {
    define(
        """
        from: silver.events
        join:
          - {table: silver.places, match: {place: code}}
          - {table: silver.lands, match: [land]}
        group_by: [part]
        measures: {n: count(*), first: min(places.name)}
        """);
    rig.insert("events", FACTS, 1L, 7L, "x");
    rig.insert("events", FACTS, 1L, 7L, "x");
    rig.insert("events", FACTS, 2L, null, "y");
    assertThat(rig.rows()).containsExactly("|3|");
    rig.insert("places", PLACES, 7L, "Oslo", "no", 1L);
    rig.insert("lands", LANDS, "no", "north");
    rig.insert("lands", LANDS, "it", "south");
    assertThat(rig.rows()).containsExactlyInAnyOrder("|1|", "north|2|Oslo");
    rig.driver.restart();
    rig.feed("places", PLACES, Change.UPDATE_PREIMAGE, 7L, "Oslo", "no", 1L);
    rig.feed("places", PLACES, Change.UPDATE_POSTIMAGE, 7L, "Rome", "it", 2L);
    assertThat(rig.rows()).containsExactlyInAnyOrder("|1|", "south|2|Rome");
    rig.delete("places", PLACES, 7L, "Rome", "it", 2L);
    assertThat(rig.rows()).containsExactly("|3|");
    assertThat(rig.driver.counts("gold.g")).isEqualTo(Map.of("in", 3L, "out", 3L));
  }

  @Test
  void tableOfRowsRenamesTakenColumnsAndIgnoresAChangeOfLineage() {
    define(
        """
        from: silver.rows
        join: [{table: silver.places, match: {place: code}}]
        where: id < 3
        columns: {both: "concat(name, '@', places.name)", id: id * 10}
        """);
    rig.insert("places", PLACES, 7L, "Oslo", "no", 1L);
    for (long id = 1; id <= 3; id++) {
      rig.insert("rows", FACTS, id, 6 + id, "x");
    }
    assertThat(rig.rows()).containsExactlyInAnyOrder("10|7|x|Oslo|no|x@Oslo", "20|8|x|||");
    assertThat(rig.columns())
        .isEqualTo(
            "id long, place long, name string, places_name string, land string, both string");
    int written = rig.driver.records("gold.g").size();
    rig.feed("places", PLACES, Change.UPDATE_POSTIMAGE, 7L, "Oslo", "no", 2L);
    rig.driver.run();
    assertThat(rig.driver.records("gold.g")).hasSize(written);
    rig.redefine(
        """
        from: silver.rows
        join: [{table: silver.places, match: {place: code}}]
        columns: {both: name}
        """);
    rig.delete("rows", FACTS, 1L, 7L, "x");
    rig.delete("rows", FACTS, 3L, 9L, "x");
    assertThat(rig.rows()).containsExactly("20|8|x|||");
    assertThat(rig.driver.counts("gold.g")).isEqualTo(Map.of("in", 1L, "out", 1L));
  }

  @Test
  void textMeetsANumberByValueButOtherTextOnlyBySpelling() {
    RowSchema coded = Rig.schema("id long, place string, home string");
    define(
        """
        from: silver.events
        join:
          - {table: silver.places, match: {place: code}}
          - {table: silver.lands, match: {home: land}}
        group_by: [id, name, part]
        measures: {n: count(*)}
        """);
    rig.insert("events", coded, 1L, "007", "007");
    rig.insert("events", coded, 2L, "seven", "07");
    rig.driver.run();
    rig.insert("places", PLACES, 7L, "Oslo", "no", 1L);
    rig.insert("lands", LANDS, "7", "short");
    rig.insert("lands", LANDS, "007", "long");
    assertThat(rig.rows()).containsExactlyInAnyOrder("1|Oslo|long|1", "2|||1");
  }

  @Test
  void tableCanBeJoinedToItself() {
    RowSchema staff = Rig.schema("id long, boss int, name string");
    define(
        """
        from: silver.rows
        join: [{table: silver.rows, match: {boss: id}}]
        group_by: [name, {boss: rows.name}]
        measures: {n: count(*)}
        """);
    rig.insert("rows", staff, 1L, 2, "a");
    rig.insert("rows", staff, 2L, null, "b");
    assertThat(rig.rows()).containsExactlyInAnyOrder("a|b|1", "b||1");
    rig.delete("rows", staff, 2L, null, "b");
    assertThat(rig.rows()).containsExactly("a||1");
  }

  @Test
  void tableBelowWaitsForColumnsThatAJoinMayStillBring() {
    define(
        """
        from: silver.events
        join: [{table: silver.places, match: {place: code}}]
        <lands:
        from: gold.g
        group_by: [land]
        measures: {n: count(*)}
        """);
    rig.insert("events", FACTS, 1L, 7L, "x");
    assertThat(rig.rows("gold.lands")).containsExactly("|1");
    rig.insert("places", PLACES, 7L, "Oslo", "no", 1L);
    assertThat(rig.rows("gold.lands")).containsExactly("no|1");
  }

  @Test
  void keysThatCannotBeComparedStopTheTable() {
    define(
        """
        from: silver.events
        join: [{table: silver.places, match: {day: code}}]
        """);
    rig.insert("events", Rig.schema("day date"), 1);
    rig.insert("places", PLACES, 7L, "Oslo", "no", 1L);
    rig.driver.run();
    assertThat(rig.driver.stopReason("gold.g").orElseThrow())
        .contains(
            "pipeline.yaml:15: match cannot compare \"day\" (date) with \"code\" of silver.places (long)");
  }

  @Test
  void overwrittenColumnIsKeptForADefinitionThatShowsItAgain() {
    String join = "from: silver.rows\njoin: [{table: silver.places, match: {place: code}}]\n";
    define(join + "columns: {land: \"'hidden'\"}");
    rig.insert("places", PLACES, 7L, "Oslo", "no", 1L);
    rig.driver.run();

    rig.redefine(join);
    rig.insert("rows", FACTS, 1L, 7L, "x");

    assertThat(rig.rows()).containsExactly("1|7|x|Oslo|no");
  }
}

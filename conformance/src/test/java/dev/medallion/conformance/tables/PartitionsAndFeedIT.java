package dev.medallion.conformance.tables;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.conformance.LongForm;
import dev.medallion.lake.DataFile;
import dev.medallion.lake.DeltaTable;
import dev.medallion.lake.rows.TableRows;
import dev.medallion.pipeline.LakeSettings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Spark and delta-rs read partitioned tables and the change data feed. */
class PartitionsAndFeedIT {
  private static final Pattern LINE = Pattern.compile("(?<=\"line\":\")[^\"]*");
  private static final List<String> FILTERS =
      List.of(
          "true",
          "p0 = 'a/b'",
          "p0 is null",
          "p0 > 'n' and p1 = 7",
          "p4",
          "p5 < date '1970-01-02'",
          "p6 > timestamp '2023-11-14 22:13:20.123455'",
          "p7 = 0.5",
          "p8 > 1 or p2 is null");

  @TempDir Path folder;

  static Stream<Arguments> tables() {
    return LongStream.rangeClosed(1, LongForm.choose(1, 3))
        .mapToObj(
            seed -> Arguments.of(seed, seed == 2 ? List.of() : ChangingTable.PARTITION_COLUMNS));
  }

  @ParameterizedTest
  @MethodSource("tables")
  void inSpark(long seed, List<String> partitionBy) throws IOException {
    ChangingTable table = new ChangingTable(folder, seed, partitionBy).changed();
    String t = Spark.name(table.written.table());

    List<String> feed = feed(table, 0);
    assertThat(feed).containsExactlyInAnyOrderElementsOf(table.changes);
    long latest = table.written.table().snapshot().orElseThrow().version();
    for (long version = latest; version >= 0; version -= LongForm.choose(100, 1)) {
      assertThat(rows(t + " version as of " + version))
          .containsExactlyInAnyOrderElementsOf(rebuilt(feed, version));
    }
    assertThat(lines(filtered(t, "p")))
        .containsExactlyInAnyOrderElementsOf(lines(filtered(t, "c")));
  }

  @ParameterizedTest
  @MethodSource("tables")
  void inDeltaRs(long seed, List<String> partitionBy) throws Exception {
    ChangingTable table = new ChangingTable(folder, seed, partitionBy).changed();
    String location = table.written.table().location();
    List<String> expected = new ArrayList<>(table.changes);
    expected.add(table.rows.size() + " rows");

    assertThat(DeltaRs.run(folder, "change_feed.py", location).lines())
        .containsExactlyInAnyOrderElementsOf(expected);

    String all = "select string_agg(line, ',' order by line) from (%s)";
    Path queries =
        Files.write(
            folder.resolve("queries.sql"),
            List.of(
                all.formatted(rowsQuery("t")),
                all.formatted(filtered("t", "p")),
                all.formatted(filtered("t", "c"))));
    List<String> answers =
        DeltaRs.run(folder, "delta_rs.py", location, queries.toString()).lines().toList();
    assertThat(answers.get(0).split(","))
        .containsExactlyInAnyOrderElementsOf(rebuilt(table.changes, Long.MAX_VALUE));
    assertThat(answers.get(1)).isEqualTo(answers.get(2));
  }

  @Test
  void filesThatSparkHasCompactedKeepTheirPartitionValuesAndMayBePartitionedAnew()
      throws IOException {
    // Spark cannot make a folder for the longest text in p0.
    ChangingTable table =
        new ChangingTable(folder, 1, ChangingTable.PARTITION_COLUMNS.subList(1, 10));
    table.change(20, false);
    table.change(20, false);
    DeltaTable delta = table.written.table();
    Spark.shared().sql("set spark.sql.parquet.datetimeRebaseModeInWrite=CORRECTED");
    Spark.shared().sql("optimize " + Spark.name(delta));
    assertThat(delta.snapshot().orElseThrow().files()).anyMatch(DataFile::mayLackPartitionColumns);

    table.change(5, false);
    assertThat(feed(table, 0)).containsExactlyInAnyOrderElementsOf(table.changes);
    assertThat(TableRows.of(delta, delta.snapshot().orElseThrow()))
        .containsExactlyInAnyOrderElementsOf(table.rows.values());

    table.written.use(new LakeSettings(List.of("p0"), true, null, null, null, Map.of()));
    long moved = delta.snapshot().orElseThrow().version();
    table.changes.clear();
    table.change(5, false);
    assertThat(feed(table, moved)).containsExactlyInAnyOrderElementsOf(table.changes);
    assertThat(rows(Spark.name(delta)))
        .containsExactlyInAnyOrderElementsOf(
            table.rows.values().stream().map(row -> row[0] + " " + row[1]).toList());
    assertThat(table.written.warnings).singleElement().asString().contains("from version " + moved);
  }

  /** The rows, each as "ID N", that the changes up to a version give. */
  private static List<String> rebuilt(List<String> changes, long version) {
    List<String> rows = new ArrayList<>();
    List<String> gone = new ArrayList<>();
    for (String change : changes) {
      String[] parts = change.split(" ", 3);
      if (Long.parseLong(parts[0]) <= version) {
        (Set.of("insert", "update_postimage").contains(parts[1]) ? rows : gone).add(parts[2]);
      }
    }
    gone.forEach(row -> assertThat(rows.remove(row)).as(row).isTrue());
    return rows;
  }

  private static List<String> feed(ChangingTable table, long from) throws IOException {
    return lines(
        "select concat(_commit_version, ' ', _change_type, ' ', id, ' ', n, %s) as line from table_changes('%s', %d)"
            .formatted(ChangingTable.DIFFERENCES, Spark.name(table.written.table()), from));
  }

  private static List<String> rows(String table) throws IOException {
    return lines(rowsQuery(table));
  }

  private static String rowsQuery(String table) {
    return "select concat(id, ' ', n, %s) as line from %s"
        .formatted(ChangingTable.DIFFERENCES, table);
  }

  /** The ids that each filter finds, by the partition columns "p" or by their twins "c". */
  private static String filtered(String table, String columns) {
    return IntStream.range(0, FILTERS.size())
        .mapToObj(
            i ->
                "select concat('%d ', id) as line from %s where %s"
                    .formatted(i, table, FILTERS.get(i).replaceAll("p(?=\\d)", columns)))
        .collect(Collectors.joining(" union all "));
  }

  private static List<String> lines(String query) throws IOException {
    return LINE.matcher(Spark.shared().sql(query)).results().map(MatchResult::group).toList();
  }
}

package dev.medallion.runtime.catalog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.file.PipelineFile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PartitioningTest {
  private static final String TABLES =
      """
      bronze: {a: {path: in}}
      silver: {b: {from: bronze.a, dedup: all}}
      """;
  private static final String SUMS = "gold: {c: {from: silver.b, measures: {n: count(*)}}}";
  private static final Revision KEEP = new Revision(Set.of(), true);

  private final List<String> warnings = new ArrayList<>();

  @ParameterizedTest
  @CsvSource({"2,1", "11,1", "12,4", "18,6", "96,8"})
  void eachTableHasItsShareOfTheCoresIfThatIsWorthIt(int cores, int partitions) {
    assertThat(counts(first(TABLES + SUMS, cores)))
        .containsExactly(partitions, partitions, partitions);
  }

  @Test
  void aGivenCountAndAnOutsideClusterIgnoreTheCores() {
    assertThat(counts(first("kafka: {partitions: 1}\n" + TABLES, 96))).containsExactly(1, 1);
    assertThat(counts(first("kafka: {partitions: 3}\n" + TABLES, 96))).containsExactly(3, 3);
    assertThat(counts(first("kafka: {bootstrap: 'k:1'}\n" + TABLES, 96))).containsExactly(1, 1);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "dedup: id | 8",
        "latest: {key: id}, expect: {paid: {check: n > 0, else: fail}} | 1",
        "latest: {key: id}, changes: true | 1"
      })
  void tablesAboveOneWhoseResultDependsOnTheOrderHaveOnePartition(String keys, int own) {
    assertThat(counts(first(below(keys), 96))).startsWith(8, 1, own);
  }

  @Test
  void aWatermarkKeepsItsTableAndThoseAboveOnOnePartition() {
    String late =
        "gold: {c: {from: silver.b, watermark: {column: at, delay: 1 day}, group_by: [at], measures: {n: count(*)}}}";
    assertThat(counts(first(TABLES + late, 96))).containsExactly(8, 1, 1);
  }

  @Test
  void anotherMachineChangesNothing() {
    for (int[] cores : new int[][] {{2, 96}, {96, 2}}) {
      Catalog made = first(TABLES, cores[0]);
      assertThat(
              made.revise(parse(TABLES), Revision.STRICT, table -> true, cores[1], warnings::add))
          .isEqualTo(made);
    }
  }

  @Test
  void aNewTableThatNeedsTheOrderRebuildsItsInputOnceWithOnePartition() {
    Catalog revised = revise(first(TABLES, 96), below("dedup: id"), Revision.STRICT);

    assertThat(counts(revised)).containsExactly(8, 1, 8);
    assertThat(generations(revised)).containsExactly(1, 2, 1);
    assertThat(revise(revised, below("dedup: id"), Revision.STRICT)).isEqualTo(revised);
    assertThat(warnings).singleElement().asString().contains("silver.b was spread", "rebuilt once");
  }

  @Test
  void rowsThatWereKeptUnderAnEditAreNeverRebuiltUnasked() {
    Catalog kept = revise(first(below("where: n > 0"), 96), below("where: n > 1"), KEEP);
    String stops = below("where: n > 1, expect: {paid: {check: n > 0, else: fail}}");
    String more = below("where: n > 1}, d: {from: silver.b, dedup: id");

    assertThat(generations(revise(kept, stops, KEEP))).containsOnly(1);
    assertThat(generations(revise(kept, more, Revision.STRICT))).containsOnly(1);
    assertThat(warnings).anyMatch(warning -> warning.contains("replay p.yaml --table silver.b"));
  }

  @Test
  void aChangedTableIsStillAskedAbout() {
    Catalog made = first(below("where: n > 0"), 96);

    assertThatThrownBy(() -> revise(made, below("dedup: id"), Revision.STRICT))
        .hasMessageContaining("the definition of silver.c has changed");
  }

  @Test
  void aTableThatKeepsItsRowsCanGainAnInputThatTheCoresSpread() {
    Catalog made = first(TABLES.replace("all}}", "all}, c: {from: bronze.a}}"), 96);
    String both = TABLES.replace("all}}", "all}, c: {from: [bronze.a, silver.b]}}");

    assertThat(counts(revise(made, both, KEEP))).containsExactly(8, 1, 1);
    assertThat(generations(revise(made, both, KEEP))).containsExactly(1, 2, 1);
  }

  @Test
  void withARetentionOnlyBronzeFollowsTheCores() {
    assertThat(counts(first("kafka: {retention: 7 days}\n" + TABLES, 96))).containsExactly(8, 1);
  }

  @Test
  void partitionsThatTheUserOnceGaveAreKept() {
    Catalog made = first("kafka: {partitions: 4}\n" + TABLES, 96);

    assertThat(
            counts(
                made.revise(
                    parse(below("dedup: id")), Revision.STRICT, table -> true, 2, warnings::add)))
        .containsExactly(4, 4, 4);
  }

  private static String below(String keys) {
    return TABLES.replace("all}}", "all}, c: {from: silver.b, " + keys + "}}");
  }

  private static Catalog first(String file, int cores) {
    return Catalog.EMPTY.revise(parse(file), Revision.STRICT, table -> false, cores, warning -> {});
  }

  private Catalog revise(Catalog made, String file, Revision revision) {
    return made.revise(parse(file), revision, table -> true, 96, warnings::add);
  }

  private static Pipeline parse(String file) {
    return PipelineFile.parse("name: t\n" + file, Path.of("p.yaml").toAbsolutePath());
  }

  private static List<Integer> counts(Catalog catalog) {
    return entries(catalog).map(Catalog.Entry::partitions).toList();
  }

  private static List<Integer> generations(Catalog catalog) {
    return entries(catalog).map(Catalog.Entry::generation).toList();
  }

  /** In the order of the tables' own names. */
  private static Stream<Catalog.Entry> entries(Catalog catalog) {
    return catalog.tables().keySet().stream()
        .sorted(Comparator.comparing(table -> table.substring(table.indexOf('.'))))
        .map(catalog.tables()::get);
  }
}

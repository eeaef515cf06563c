package dev.medallion.runtime.catalog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.file.PipelineFile;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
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
      assertThat(made.revise(parse(TABLES), Revision.STRICT, table -> true, cores[1]))
          .isEqualTo(made);
    }
  }

  @Test
  void aNewTableThatNeedsTheOrderIsRefusedUntilItsInputIsReplayed() {
    Catalog made = first(TABLES, 96);
    Pipeline more = parse(below("dedup: id"));

    assertThatThrownBy(() -> made.revise(more, Revision.STRICT, table -> true, 2))
        .hasMessageContainingAll(
            "silver.c needs its rows in the order", "replay p.yaml --table silver.b");
    Revision replay = new Revision(Set.of(more.named("silver.b").name()), false);
    assertThat(counts(made.revise(more, replay, table -> true, 96))).containsExactly(8, 1, 8);
  }

  @Test
  void partitionsThatTheUserOnceGaveAreKept() {
    Catalog made = first("kafka: {partitions: 4}\n" + TABLES, 96);

    assertThat(counts(made.revise(parse(below("dedup: id")), Revision.STRICT, table -> true, 2)))
        .containsExactly(4, 4, 4);
  }

  private static String below(String keys) {
    return TABLES.replace("all}}", "all}, c: {from: silver.b, " + keys + "}}");
  }

  private static Catalog first(String file, int cores) {
    return Catalog.EMPTY.revise(parse(file), Revision.STRICT, table -> false, cores);
  }

  private static Pipeline parse(String file) {
    return PipelineFile.parse("name: t\n" + file, Path.of("p.yaml").toAbsolutePath());
  }

  /** In the order of the tables' own names. */
  private static List<Integer> counts(Catalog catalog) {
    return catalog.tables().keySet().stream()
        .sorted(Comparator.comparing(table -> table.substring(table.indexOf('.'))))
        .map(table -> catalog.tables().get(table).partitions())
        .toList();
  }
}

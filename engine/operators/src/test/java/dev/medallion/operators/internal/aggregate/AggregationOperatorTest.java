package dev.medallion.operators.internal.aggregate;

import static dev.medallion.operators.internal.tuple.StepDriver.row;
import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.operators.internal.tuple.BatchAggregates;
import dev.medallion.operators.internal.tuple.StepDriver;
import dev.medallion.pipeline.internal.relation.Aggregation;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AggregationOperatorTest {
  private static final String AGGREGATES =
      String.join(", ", BatchAggregates.ALL.keySet()) + ", collect_list(x)";

  private static StepDriver<Aggregation> driver(String query, boolean onlyAppends) {
    return new StepDriver<>(query, Aggregation.class, AggregationOperator::create, onlyAppends);
  }

  private static List<Object> totals(List<Object> key, List<List<Object>> rows) {
    List<Object> totals = new ArrayList<>(key);
    BatchAggregates.ALL.values().forEach(aggregate -> totals.add(aggregate.apply(rows)));
    totals.add(BatchAggregates.xs(rows).toList());
    return totals;
  }

  @ParameterizedTest
  @CsvSource({"1, false", "2, false", "3, false", "4, true"})
  void eachGroupHasTheAggregatesOfItsRows(long seed, boolean onlyAppends) {
    driver("select k, " + AGGREGATES + " from t group by k", onlyAppends)
        .check(
            seed,
            rows ->
                rows.stream()
                    .collect(Collectors.groupingBy(row -> row.subList(0, 1)))
                    .entrySet()
                    .stream()
                    .map(group -> totals(group.getKey(), group.getValue())));
  }

  @Test
  void withNoKeysThereIsAlwaysOneRow() {
    StepDriver<Aggregation> driver = driver("select " + AGGREGATES + " from t", false);
    driver.flush();
    driver.restart();
    driver.flush();
    assertThat(driver.output).isEqualTo(Map.of(totals(List.of(), List.of()), 1L));
    driver.check(5, rows -> Stream.of(totals(List.of(), rows)));
  }

  @Test
  void groupsShareEntriesAndKeepKeysOfEverySize() {
    StepDriver<Aggregation> driver = driver("select k, count(*) from t group by k", false);
    List<Long> keys = new ArrayList<>(List.of(0L, Long.MIN_VALUE, Long.MAX_VALUE));
    for (int bit = 1; bit < 63; bit++) {
      keys.addAll(List.of(1L << bit, (1L << bit) - 1, -(1L << bit), -(1L << bit) - 1));
    }
    for (int round = 0; round < 2; round++) {
      keys.forEach(key -> driver.accept(row(key), 1));
      driver.flush();
    }

    assertThat(driver.output).isEqualTo(StepDriver.bag(keys.stream().map(key -> List.of(key, 2L))));
    assertThat(driver.storedEntries()).isLessThan(5);
  }

  @Test
  void distinctGivesEachRowOnce() {
    driver("select distinct * from t", false).check(6, rows -> rows.stream().distinct());
  }

  @Test
  void aChangeToALargeGroupReadsLittleAndSendsNothingIfItsResultsStay() {
    StepDriver<Aggregation> driver =
        driver("select median(x), mode(x), max(x), min_by(s, x) from t", false);
    LongStream.range(0, 5_000).forEach(x -> driver.accept(row(0L, 0L, x), x == 2_500 ? 9 : 1));
    assertThat(driver.bytesReadFor(row(0L, 0L, 17L), -1)).isLessThan(500);
    assertThat(driver.sent).isZero();
    assertThat(driver.bytesReadFor(row(0L, 0L, 2_500L), -9)).isLessThan(500);
    assertThat(driver.output)
        .containsOnlyKeys(List.of(Arrays.asList(2_499.0 + 1, 0L, 4_999L, null)));
  }

  @Test
  void aRowOnWhichAnArgumentFailsIsQuarantinedUntilItGoes() {
    StepDriver<Aggregation> driver = driver("select percentile(r, 0.5, x) from t", false);
    driver.accept(row(0L, 0L, 3L, 1.0), 1);
    driver.accept(row(0L, 0L, 1L, 9.0), 2);
    driver.accept(row(0L, 0L, -1L, 5.0), 1);
    driver.flush();
    assertThat(driver.output).containsOnlyKeys(List.of(List.of(1.0)));
    assertThat(driver.quarantined).containsOnlyKeys(List.of(List.of(-1L, 5.0)));
    driver.accept(row(0L, 0L, -1L, 5.0), -1);
    assertThat(driver.quarantined).isEmpty();
  }

  @Test
  void aGroupWhoseListIsTooLargeIsQuarantinedUntilItShrinks() {
    StepDriver<Aggregation> driver = driver("select k, collect_list(x) from t group by k", false);
    driver.limitRowsTo(1_000);
    driver.bytesReadFor(row(1L, 0L, 7L), 1_000_000_000);
    assertThat(driver.output).isEmpty();
    assertThat(driver.quarantined).containsOnlyKeys(List.of(List.of(1L)));
    driver.bytesReadFor(row(1L, 0L, 7L), -999_999_998);
    assertThat(driver.output).containsOnlyKeys(List.of(List.of(1L, List.of(7L, 7L))));
    assertThat(driver.quarantined).isEmpty();
  }

  /** Over the pairs (x, r) of (1, 2), (2, 2), twice (4, 8), and (null, 5). */
  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      textBlock =
          """
      corr(x, r) => 0.9622504486493763
      covar_samp(x, r) => 5.0
      covar_samp(distinct x, r) => 5.0
      corr(x, k) => null
      count_if(x > 1) => 3
      count_if(distinct x > 1) => 1
      every(x > 1) => false
      any(x > 3) => true
      some(x > 4) => false
      sum(distinct x) filter (where r > 2) => 4
      max_by(x, r) filter (where r < 8) => null
      min_by(x, struct(r, -x)) => 2
      max(array(r, x)) => [8.0, 4.0]
      count(distinct array(x), r) => 4
      percentile_disc(0.5) within group (order by x) => 2.0
      percentile_cont(0.5) within group (order by x) => 3.0
      mode() within group (order by r) => 2.0
      try_sum(x + 4611686018427387904) => null
      array_agg(distinct named_struct("v", x)) => [[null], [1], [2], [4]]
      """)
  void anAggregateHasSparksValue(String aggregate, String expected) {
    StepDriver<Aggregation> driver = driver("select " + aggregate + " from t", false);
    driver.accept(row(0L, 0L, 1L, 2.0), 1);
    driver.accept(row(0L, 0L, 2L, 2.0), 1);
    driver.accept(row(0L, 0L, 4L, 8.0), 2);
    driver.accept(row(0L, 0L, null, 5.0), 1);
    driver.flush();
    assertThat(driver.output.keySet()).singleElement().hasToString("[" + expected + "]");
  }
}

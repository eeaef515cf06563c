package dev.medallion.conformance.tables;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.conformance.LongForm;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Random;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Whatever other readers pass over by our statistics, a filter finds every row that it should. */
class RandomFiltersIT {
  private static final Pattern ANSWER = Pattern.compile("\\d+ rows, ids \\d+");

  @TempDir Path folder;

  static LongStream seeds() {
    return LongStream.rangeClosed(1, LongForm.choose(1, 7));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void inSpark(long seed) throws Exception {
    Random random = new Random(seed);
    RandomTable table = RandomTable.write(folder, random);
    List<Filter> filters = filters(table, random).limit(25).toList();

    List<String> answers = new ArrayList<>();
    for (Filter filter : filters) {
      answers.add(Spark.shared().sql(query(Spark.name(table.delta()), filter)));
    }

    assertAnswers(table, filters, String.join("\n", answers));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void inDeltaRs(long seed) throws Exception {
    Random random = new Random(seed);
    RandomTable table = RandomTable.write(folder, random);
    // Its SQL puts -0.0 below 0.0, whoever wrote the table.
    List<Filter> filters =
        filters(table, random).filter(each -> !each.sql().contains("'0.0'")).limit(150).toList();
    Path queries =
        Files.write(
            folder.resolve("queries.sql"), filters.stream().map(each -> query("t", each)).toList());

    assertAnswers(
        table,
        filters,
        DeltaRs.run(folder, "delta_rs.py", table.delta().location(), queries.toString()));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void inDeltaRsThroughPyArrow(long seed) throws Exception {
    RandomTable table = RandomTable.write(folder, new Random(seed));

    assertThat(DeltaRs.run(folder, "through_pyarrow.py", table.delta().location()).lines())
        .containsExactly(table.rows().size() + " rows");
  }

  private static Stream<Filter> filters(RandomTable table, Random random) {
    return Stream.generate(() -> Filter.random(table, random));
  }

  private static String query(String table, Filter filter) {
    return "select concat(count(*), ' rows, ids ', coalesce(sum(id), 0)) as found from %s where %s"
        .formatted(table, filter.sql());
  }

  private static void assertAnswers(RandomTable table, List<Filter> filters, String printed) {
    List<String> answers = ANSWER.matcher(printed).results().map(MatchResult::group).toList();
    SoftAssertions all = new SoftAssertions();
    for (int i = 0; i < filters.size(); i++) {
      LongSummaryStatistics ids =
          table.rows().stream()
              .filter(filters.get(i).holds())
              .collect(Collectors.summarizingLong(row -> (Long) row[0]));
      all.assertThat(answers.get(i))
          .as("where %s", filters.get(i).sql())
          .isEqualTo(ids.getCount() + " rows, ids " + ids.getSum());
    }
    all.assertAll();
  }
}

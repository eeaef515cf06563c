package dev.medallion.conformance.retraction;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.TableDefinition;
import dev.medallion.pipeline.file.PipelineFile;
import dev.medallion.testing.PipelineDriver;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Random edits of a pipeline file between batches, with the old rows kept. Each is refused, or the
 * tables end up as a fresh run makes them. In that run, an expression over one row is the one that
 * was in force for the row's batch, and all that compares rows is as it was last written.
 */
class RandomEditsTest {
  private static final int BATCHES = 8;
  private static final String COLUMNS =
      "id long, v long, shop long, other long, day date, batch long";
  private static final String FILE =
      """
      name: edits
      kafka: {partitions: PARTITIONS}
      bronze:
        a: {path: a, schema: {day: <type>}}
      silver:
        first: {from: bronze.a, where: "<firstWhere>", columns: {y: "<y>"}, <versions>}
        second: {from: silver.first, <dedup>}
        shops: {from: bronze.a, columns: {size: "<size>"}, latest: {key: shop}}
      gold:
        rows: {from: silver.first, where: "<rowsWhere>"}
        days:
          from: silver.first
          where: <daysWhere>
          group_by: <groups>
          measures: {n: count(*), <total>}
        odd:
          from: silver.first
          group_by: [{k: "<key>"}]
          measures: {n: count(*), least: min(y)}
        sizes:
          from: silver.second
          join: {table: silver.shops, match: {<match>: shop}}
          where: <sizesWhere>
          group_by: size
          measures: {n: count(*), ys: sum(y)}
      """;
  private static final List<String> CONDITIONS = List.of("v >= 0", "v > 2", "other != 1");
  private static final List<String> NUMBERS = List.of("v % 2", "v % 3", "other");

  /** No edit goes back to the first choice of a part, which may be to lack it. */
  private static final Map<String, List<String>> WHOLE_TABLE =
      Map.of(
          "type", List.of("date", "timestamp", "string"),
          "versions",
              List.of(
                  "",
                  "latest: {key: id}",
                  "latest: {key: id, order_by: v}",
                  "latest: {key: [id, shop]}"),
          "dedup",
              List.of(
                  "", "dedup: shop", "dedup: [shop, other]", "dedup: {by: shop, within: 1 day}"),
          "groups", List.of("[day]", "[day, shop]", "[shop, day]"),
          "match", List.of("id", "shop", "other"));

  private static final Map<String, List<String>> ROW_BY_ROW =
      Map.of(
          "firstWhere",
          CONDITIONS,
          "rowsWhere",
          CONDITIONS,
          "daysWhere",
          CONDITIONS,
          "sizesWhere",
          CONDITIONS,
          "y",
          NUMBERS,
          "size",
          NUMBERS,
          "key",
          NUMBERS,
          "total",
          List.of("null", "v", "other"));

  @TempDir Path folder;

  /** More with {@code -Dseeds=1000}. */
  static LongStream seeds() {
    return LongStream.range(0, Long.getLong("seeds", 24));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void editIsRefusedOrGivesTheTablesOfAFreshRun(long seed) {
    Random random = new Random(new SplittableRandom(seed).nextLong());
    int partitions = seed % 4 == 0 ? 3 : 1;
    Map<String, List<String>> choices = new TreeMap<>(WHOLE_TABLE);
    choices.putAll(ROW_BY_ROW);
    Map<String, String> parts = new TreeMap<>();
    choices.forEach((part, all) -> parts.put(part, all.get(random.nextInt(2))));
    Map<String, String> byBatch = new TreeMap<>(parts);
    List<List<String>> batches = new ArrayList<>();

    try (PipelineDriver edited =
        RawRows.driver(parse(parts, partitions), folder.resolve("edited"), seed)) {
      for (int batch = 1; batch <= BATCHES; batch++) {
        batches.add(rows(batch, random));
        RawRows.load(edited, "a", batch, COLUMNS, batches.get(batch - 1));
        String part = List.copyOf(choices.keySet()).get(random.nextInt(choices.size()));
        String choice = choices.get(part).get(1 + random.nextInt(choices.get(part).size() - 1));
        Map<String, String> next = new TreeMap<>(parts);
        next.put(part, choice);
        if (batch < BATCHES && accepts(edited, parse(next, partitions), seed % 2 == 1)) {
          parts.put(part, choice);
          byBatch.put(
              part,
              ROW_BY_ROW.containsKey(part)
                  ? "if(batch > %d, %s, %s)".formatted(batch, choice, byBatch.get(part))
                  : choice);
        }
      }

      Pipeline fresh = parse(byBatch, 1);
      try (PipelineDriver expected = RawRows.driver(fresh, folder.resolve("fresh"), seed)) {
        for (int batch = 1; batch <= BATCHES; batch++) {
          RawRows.load(expected, "a", batch, COLUMNS, batches.get(batch - 1));
        }
        for (TableDefinition table : fresh.tables()) {
          String name = table.name().toString();
          assertThat(edited.stopReason(name)).isEmpty();
          assertThat(lines(edited, name))
              .as("%s under %s", name, byBatch)
              .isNotEmpty()
              .isEqualTo(lines(expected, name));
        }
      }
    }
  }

  private static boolean accepts(PipelineDriver driver, Pipeline edited, boolean withNoOutlines) {
    try {
      if (withNoOutlines) {
        driver.upgrade(edited);
      } else {
        driver.restart(edited);
      }
      return true;
    } catch (PipelineException e) {
      assertThat(e).hasMessageContaining("medallion replay");
      return false;
    }
  }

  private static List<String> rows(int batch, Random random) {
    return Stream.generate(
            () ->
                "%d,%d,%d,%d,1970-01-0%d,%d"
                    .formatted(
                        random.nextInt(20),
                        random.nextInt(7),
                        random.nextInt(6),
                        random.nextInt(6),
                        1 + random.nextInt(3),
                        batch))
        .limit(15)
        .toList();
  }

  /**
   * Each row's values that are not null, with a day as its date whatever type it was written in.
   */
  private static List<String> lines(PipelineDriver driver, String table) {
    List<String> lines = new ArrayList<>();
    for (Map<String, @Nullable Object> row : driver.rows(table)) {
      Map<String, @Nullable Object> values = new TreeMap<>(row);
      values.values().removeIf(Objects::isNull);
      if (values.get("day") instanceof Number day) {
        values.put(
            "day",
            LocalDate.ofEpochDay(
                day instanceof Long micros
                    ? TimeUnit.MICROSECONDS.toDays(micros)
                    : day.longValue()));
      }
      lines.add(values.toString());
    }
    Collections.sort(lines);
    return lines;
  }

  private Pipeline parse(Map<String, String> parts, int partitions) {
    String total = parts.get("total");
    String yaml =
        FILE.replace("PARTITIONS", Integer.toString(partitions))
            .replace("<total>", total.equals("null") ? "" : "total: \"sum(" + total + ")\"");
    for (Map.Entry<String, String> part : parts.entrySet()) {
      yaml = yaml.replace("<" + part.getKey() + ">", part.getValue());
    }
    return PipelineFile.parse(yaml, folder.resolve("pipeline.yaml"));
  }
}

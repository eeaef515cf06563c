package dev.medallion.silver;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.testing.BatchModel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Random inserts, updates and deletes, out of order, with restarts and crashes. */
class EqualsBatchTest {
  private static final String TYPES =
      "seq long, day long, id long, v long, g long, n long, op string";
  private static final String COLUMNS = "seq, day, id, v, g, n, op";
  private static final long EVER = Long.MAX_VALUE;
  private static final String TABLES =
      """
      unique:
        from: bronze.a
        dedup: [id, v, n]
        latest: {key: [g], order_by: n, delete_when: op = 'D'}
      recent: {from: bronze.a, dedup: {by: [id], within: 3 days}}
      now: {from: bronze.a, latest: {key: [id], order_by: v, delete_when: op = 'D'}, changes: true}
      past:
        from: bronze.a
        columns: {seq: 0, day: 0}
        history: {key: [g], order_by: v, delete_when: op = 'D'}
      clean: {from: silver.now, where: n != 0, expect: {low: g < 3}}
      first: {from: silver.now, dedup: [g], expect: {low: n < 2}}
      first_lately: {from: silver.now, dedup: {by: [n], within: 3 days}}
      best: {from: silver.clean, dedup: [g, v], latest: {key: [n], order_by: v}}
      lean: {from: silver.now, drop_columns: [seq, day, id, op]}
      best_past: {from: silver.lean, history: {key: [g], order_by: v}}
      twice: {from: [silver.now, silver.now]}
      once: {from: silver.twice, dedup: all}
      """;

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(ints = {1, 4})
  void everyTableAndItsAccountEqualTheBatchAnswer(int partitions) {
    for (long seed = 0; seed < 6; seed++) {
      Random random = new Random(seed);
      List<Map<String, Object>> all = new ArrayList<>();
      try (Silver silver = Silver.simulated(folder.resolve("s" + seed), partitions, seed, TABLES)) {
        for (int day = 0; day < 12; day++) {
          String[] file = new String[1 + random.nextInt(30)];
          for (int i = 0; i < file.length; i++) {
            all.add(row(random, all.size(), day));
            file[i] = BatchModel.text(all.get(all.size() - 1), COLUMNS);
          }
          silver.onDay(day).land("a", TYPES, file);
          if (day == 11 || random.nextBoolean()) {
            silver.driver.run();
            compare(silver, all, "seed " + seed + ", day " + day);
          }
          if (random.nextInt(4) == 0) {
            silver.driver.restart();
          }
        }
      }
    }
  }

  private static void compare(Silver silver, List<Map<String, Object>> all, String when) {
    BatchModel now = new BatchModel(all).latest("id", "v");
    BatchModel clean =
        new BatchModel(now.rows())
            .keep("filtered", row -> row.get("n") instanceof Long n && n != 0)
            .expect("low", row -> row.get("g") instanceof Long g && g < 3);
    List<Map<String, Object>> twice = new ArrayList<>(now.rows());
    twice.addAll(now.rows());
    Map<String, BatchModel> expected = new TreeMap<>();
    expected.put("unique", new BatchModel(all).dedup("id, v, n", EVER).latest("g", "n"));
    expected.put("recent", new BatchModel(all).dedup("id", 3));
    expected.put("now", now);
    expected.put("past", new BatchModel(all).history("g", "v", "id, n, op"));
    expected.put("clean", clean);
    expected.put(
        "first",
        new BatchModel(now.rows())
            .dedup("g", EVER)
            .expect("low", row -> row.get("n") instanceof Long n && n < 2));
    expected.put("first_lately", new BatchModel(now.rows()).dedup("n", 3));
    expected.put("best", new BatchModel(clean.rows()).dedup("g, v", EVER).latest("n", "v"));
    expected.put("best_past", new BatchModel(now.rows()).history("g", "v", "n"));
    expected.put("once", new BatchModel(twice).dedup(COLUMNS, EVER));

    List<String> quarantined = silver.rows("meta.quarantine", "table_name");
    expected.forEach(
        (name, model) -> {
          String table = "silver." + name;
          String columns = name.endsWith("past") ? "g, n, _valid_from, _valid_to" : COLUMNS;
          assertThat(silver.rows(table, columns))
              .as("%s, %s", table, when)
              .isEqualTo(
                  model.rows().stream()
                      .map(row -> BatchModel.text(row, columns))
                      .sorted()
                      .toList());
          assertThat(silver.driver.counts(table))
              .as("%s, %s", table, when)
              .isEqualTo(model.counts());
          assertThat(quarantined.stream().filter(table::equals).count())
              .isEqualTo(model.counts().getOrDefault("quarantined", 0L));
        });
    List<String> feed = silver.rows("silver.now_changes", "_change_type");
    assertThat(Collections.frequency(feed, "insert") - Collections.frequency(feed, "delete"))
        .isEqualTo(now.rows().size());
  }

  private static Map<String, Object> row(Random random, long seq, long day) {
    Map<String, Object> row = new HashMap<>();
    row.put("seq", seq);
    row.put("day", day);
    row.put("id", sometimesNull(random, random.nextInt(2) == 0 ? 1 : random.nextInt(25)));
    row.put("v", sometimesNull(random, day + random.nextInt(8) - 5));
    row.put("g", sometimesNull(random, random.nextInt(4)));
    row.put("n", sometimesNull(random, random.nextInt(3)));
    row.put("op", random.nextInt(6) == 0 ? "D" : "U");
    return row;
  }

  private static Long sometimesNull(Random random, long value) {
    return random.nextInt(20) == 0 ? null : value;
  }
}

package dev.medallion.operators.internal.view;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.SortedMap;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;

class KeyedChangesTest {
  private final KeyedChanges changes = new KeyedChanges(1);

  @Test
  void keysComeInOrderWithNetChangesAndRemovalsFirst() {
    add("z", "new", 1);
    add("a", "brief", 1);
    add("z", "old", -1);
    add("a", "brief", -1);
    add("m", "twice", 1);
    add("m", "twice", 1);

    assertThat(drain()).containsExactly("m twice 2", "z old -1", "z new 1");
    assertThat(drain()).isEmpty();
  }

  @Test
  void keysOfAnyLengthAreSortedAndKeepTheirOwnChanges() {
    Random random = new Random(1);
    SortedMap<String, Integer> counts = new TreeMap<>();
    for (int change = 0; change < 20_000; change++) {
      String key = "aé".repeat(random.nextInt(6)) + random.nextInt(2000) + ".";
      add(key, "row of " + key, 1);
      counts.merge(key, 1, Integer::sum);
    }

    List<String> expected = new ArrayList<>();
    counts.forEach((key, count) -> expected.add(key + " row of " + key + " " + count));
    assertThat(drain()).isEqualTo(expected);
  }

  private void add(String key, String row, long weight) {
    changes.add(key.getBytes(UTF_8), 0, row.getBytes(UTF_8), weight);
  }

  private List<String> drain() {
    List<String> all = new ArrayList<>();
    changes.drain(
        (key, sides) ->
            sides
                .get(0)
                .forEach(
                    row ->
                        all.add(
                            new String(key, UTF_8)
                                + " "
                                + new String(row.bytes, UTF_8)
                                + " "
                                + row.weight)));
    return all;
  }
}

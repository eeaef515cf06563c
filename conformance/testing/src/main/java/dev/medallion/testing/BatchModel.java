package dev.medallion.testing;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the operators make of all rows at once, as plainly as it can be put. */
public final class BatchModel {
  private final Map<String, Long> counts = new TreeMap<>();
  private List<Map<String, Object>> rows;

  /** The rows have "seq", their place in the order of arrival, and "day", that of ingestion. */
  public BatchModel(List<Map<String, Object>> input) {
    rows = input.stream().sorted(by("seq")).toList();
    counts.put("in", (long) input.size());
  }

  /** Some columns of a row, between commas and with nothing for null. */
  public static String text(Map<String, ?> row, String columns) {
    return Stream.of(columns.split(", ", -1))
        .map(name -> Objects.toString(row.get(name), ""))
        .collect(Collectors.joining(","));
  }

  public List<Map<String, Object>> rows() {
    return rows;
  }

  public Map<String, Long> counts() {
    Map<String, Long> all = new TreeMap<>(counts);
    all.putIfAbsent("out", (long) rows.size());
    all.values().removeIf(count -> count == 0);
    return all;
  }

  public BatchModel dedup(String columns, long withinDays) {
    Map<String, Long> stayed = new HashMap<>();
    return keep(
        "duplicates",
        row -> {
          Long first = stayed.get(text(row, columns));
          boolean stays = first == null || day(row) - first >= withinDays;
          if (stays) {
            stayed.put(text(row, columns), day(row));
          }
          return stays;
        });
  }

  public BatchModel keep(String counter, Predicate<Map<String, Object>> test) {
    return become(counter, rows.stream().filter(test).toList());
  }

  /** Counts a rule, and removes nothing. */
  public BatchModel count(String name, Predicate<Map<String, Object>> test) {
    counts.put("passed:" + name, rows.stream().filter(test).count());
    counts.put("failed:" + name, rows.stream().filter(test.negate()).count());
    return this;
  }

  public BatchModel expect(String name, Predicate<Map<String, Object>> test) {
    return count(name, test).keep("quarantined", test);
  }

  /** Adds or replaces a column. */
  public BatchModel with(String column, Function<Map<String, Object>, @Nullable Object> value) {
    List<Map<String, Object>> changed = new ArrayList<>();
    for (Map<String, Object> row : rows) {
      changed.add(new HashMap<>(row));
      changed.get(changed.size() - 1).put(column, value.apply(row));
    }
    rows = changed;
    return this;
  }

  /** One row for each group: its key, and "measures" with what a function makes of its rows. */
  public BatchModel group(String key, Function<List<Map<String, Object>>, String> measures) {
    counts.put("out", (long) rows.size());
    Map<String, List<Map<String, Object>>> groups =
        rows.stream().collect(Collectors.groupingBy(row -> text(row, key)));
    rows = groups.values().stream().map(group -> group.get(0)).toList();
    return with("measures", first -> measures.apply(requireNonNull(groups.get(text(first, key)))));
  }

  public BatchModel latest(String key, String order) {
    return become(
        "superseded",
        versions(key, order).stream()
            .map(versions -> versions.get(versions.size() - 1))
            .filter(row -> !deletes(row))
            .toList());
  }

  public BatchModel history(String key, String order, String content) {
    List<Map<String, Object>> shown = new ArrayList<>();
    for (List<Map<String, Object>> versions : versions(key, order)) {
      Map<String, Object> open = new HashMap<>();
      String last = null;
      for (Map<String, Object> version : versions) {
        String now = deletes(version) ? "deleted" : text(version, content);
        if (!now.equals(last)) {
          open.put("_valid_to", version.get(order));
          open = new HashMap<>(version);
          open.put("_valid_from", version.get(order));
          if (!deletes(version)) {
            shown.add(open);
          }
        }
        last = now;
      }
    }
    return become("superseded", shown);
  }

  private Collection<List<Map<String, Object>>> versions(String key, String order) {
    keep("quarantined", row -> row.get(key) != null);
    return rows.stream()
        .sorted(by(order))
        .collect(Collectors.groupingBy(row -> row.get(key)))
        .values();
  }

  private BatchModel become(String counter, List<Map<String, Object>> kept) {
    counts.merge(counter, (long) rows.size() - kept.size(), Long::sum);
    rows = kept;
    return this;
  }

  private static long day(Map<String, Object> row) {
    return (Long) requireNonNull(row.get("day"));
  }

  private static boolean deletes(Map<String, Object> row) {
    return "D".equals(row.get("op"));
  }

  private static Comparator<Map<String, Object>> by(String column) {
    return Comparator.comparing(
        row -> (Long) row.get(column), Comparator.nullsFirst(Comparator.naturalOrder()));
  }
}

package dev.medallion.silver;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** The steps of a silver table over all its rows at once, as plainly as they can be put. */
final class BatchModel {
  private final Map<String, Long> counts = new TreeMap<>();
  private List<Map<String, Object>> rows;

  /** The rows have "seq", their place in the order of arrival, and "day", that of ingestion. */
  BatchModel(List<Map<String, Object>> input) {
    rows = input.stream().sorted(by("seq")).toList();
    counts.put("in", (long) input.size());
  }

  List<Map<String, Object>> rows() {
    return rows;
  }

  Map<String, Long> counts() {
    Map<String, Long> all = new TreeMap<>(counts);
    all.put("out", (long) rows.size());
    all.values().removeIf(count -> count == 0);
    return all;
  }

  BatchModel dedup(String columns, long withinDays) {
    Map<String, Long> stayed = new HashMap<>();
    return keep(
        "duplicates",
        row -> {
          Long first = stayed.get(Silver.text(row, columns));
          boolean stays = first == null || (Long) row.get("day") - first >= withinDays;
          if (stays) {
            stayed.put(Silver.text(row, columns), (Long) row.get("day"));
          }
          return stays;
        });
  }

  BatchModel keep(String counter, Predicate<Map<String, Object>> test) {
    return become(counter, rows.stream().filter(test).toList());
  }

  BatchModel expect(String name, Predicate<Map<String, Object>> test) {
    counts.put("passed:" + name, rows.stream().filter(test).count());
    counts.put("failed:" + name, rows.stream().filter(test.negate()).count());
    return keep("quarantined", test);
  }

  BatchModel latest(String key, String order) {
    return become(
        "superseded",
        versions(key, order).stream()
            .map(versions -> versions.get(versions.size() - 1))
            .filter(row -> !deletes(row))
            .toList());
  }

  BatchModel history(String key, String order, String content) {
    List<Map<String, Object>> shown = new ArrayList<>();
    for (List<Map<String, Object>> versions : versions(key, order)) {
      Map<String, Object> open = new HashMap<>();
      String last = null;
      for (Map<String, Object> version : versions) {
        String now = deletes(version) ? "deleted" : Silver.text(version, content);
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

  private static boolean deletes(Map<String, Object> row) {
    return "D".equals(row.get("op"));
  }

  private static Comparator<Map<String, Object>> by(String column) {
    return Comparator.comparing(
        row -> (Long) row.get(column), Comparator.nullsFirst(Comparator.naturalOrder()));
  }
}

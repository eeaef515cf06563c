package dev.medallion.operators.internal.view;

import dev.medallion.operators.internal.state.ByteKey;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A row's bytes, and how many copies of it there are, come or go. */
final class WeightedRow {
  /** So many rows are compared with each other sooner than hashed. */
  private static final int FEW = 12;

  final byte[] bytes;
  long weight;

  /** In a join that must know it: how many rows of the other side match one copy. */
  long matches;

  WeightedRow(byte[] bytes, long weight, long matches) {
    this.bytes = bytes;
    this.weight = weight;
    this.matches = matches;
  }

  /**
   * Each row once with the sum of its weights, unless that is zero. Removals come first. It changes
   * the rows.
   */
  static List<WeightedRow> net(List<WeightedRow> rows) {
    if (rows.size() < 2) {
      return rows;
    }
    Map<ByteKey, WeightedRow> seen = rows.size() <= FEW ? null : new HashMap<>(2 * rows.size());
    List<WeightedRow> net = new ArrayList<>(rows.size());
    boolean anyGo = false;
    for (WeightedRow row : rows) {
      anyGo |= row.weight < 0;
      WeightedRow first =
          seen == null ? row.equalIn(net) : seen.putIfAbsent(new ByteKey(row.bytes), row);
      if (first == null) {
        net.add(row);
      } else {
        first.weight += row.weight;
      }
    }
    if (anyGo) {
      net.removeIf(row -> row.weight == 0);
      net.sort((one, other) -> Boolean.compare(one.weight > 0, other.weight > 0));
    }
    return net;
  }

  private @Nullable WeightedRow equalIn(List<WeightedRow> rows) {
    for (WeightedRow other : rows) {
      if (Arrays.equals(bytes, other.bytes)) {
        return other;
      }
    }
    return null;
  }
}

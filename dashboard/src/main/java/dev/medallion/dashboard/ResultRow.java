package dev.medallion.dashboard;

import dev.medallion.lake.query.Database;
import dev.medallion.lake.query.Rows;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One row of a result, with each value as Medallion prints it. */
record ResultRow(List<@Nullable String> values) {
  static List<ResultRow> of(Database database, String sql) {
    List<ResultRow> all = new ArrayList<>();
    try (Rows rows = database.query(sql)) {
      rows.forEach(
          row -> {
            List<@Nullable String> values = new ArrayList<>();
            for (int i = 0; i < row.length; i++) {
              values.add(rows.text(row, i));
            }
            all.add(new ResultRow(values));
          });
    }
    return all;
  }

  @Nullable String orNull(int index) {
    return values.get(index);
  }

  String text(int index) {
    return Objects.toString(orNull(index), "");
  }

  long count(int index) {
    return Long.parseLong(Objects.toString(orNull(index), "0"));
  }
}

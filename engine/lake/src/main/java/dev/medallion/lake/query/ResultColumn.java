package dev.medallion.lake.query;

import dev.medallion.schemas.Column;
import dev.medallion.schemas.text.ColumnNames;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A column of a query's result, as DuckDB names and types it. */
record ResultColumn(String name, DuckType type) {
  /** count_star() is count_star, and a repeat of n is n_2. */
  static List<String> safeNames(List<ResultColumn> result) {
    List<String> names = new ArrayList<>();
    Set<String> taken = new HashSet<>();
    for (ResultColumn column : result) {
      String clean = ColumnNames.clean(column.name());
      String stem = clean.isEmpty() ? ColumnNames.byPosition(names.size()) : clean;
      String name = stem;
      for (int repeat = 2; !taken.add(Column.fold(name)); repeat++) {
        name = stem + "_" + repeat;
      }
      names.add(name);
    }
    return names;
  }

  static String selectShown(List<ResultColumn> result) {
    return IntStream.range(0, result.size())
        .mapToObj(i -> result.get(i).type().toShown("#" + (i + 1)) + " as c" + i)
        .collect(Collectors.joining(", ", "select ", ""));
  }

  static List<Column> shownColumns(List<ResultColumn> result) {
    return result.stream().map(column -> new Column(column.name(), column.type().shown())).toList();
  }
}

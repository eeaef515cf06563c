package dev.medallion.export;

import dev.medallion.schemas.RowSchema;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Inserts, upserts and deletes a batch of rows. */
final class RowStatements {
  private final Session session;
  private final String table;
  private final RowSchema columns;
  private final List<TargetColumn> fields;
  private final List<Integer> all;
  private final List<Integer> key;
  private final BatchDialect dialect;

  RowStatements(Session session, TargetTable target, TargetLayout layout, BatchDialect dialect) {
    this.session = session;
    this.table = target.sql();
    this.columns = layout.columns();
    this.fields = target.fieldsOf(layout);
    this.all = IntStream.range(0, fields.size()).boxed().toList();
    this.key = layout.keyPositions();
    this.dialect = dialect;
  }

  void insert(List<@Nullable Object[]> rows) throws SQLException {
    run(session.insertInto(table, fields.stream().map(TargetColumn::sql).toList()), all, rows);
  }

  void delete(List<@Nullable Object[]> rows) throws SQLException {
    for (Map.Entry<List<Integer>, List<@Nullable Object[]>> group :
        byKeysPresent(rows).entrySet()) {
      run("delete from " + table + where(group.getKey()), group.getKey(), group.getValue());
    }
  }

  void upsert(List<@Nullable Object[]> rows) throws SQLException {
    List<Integer> others = all.stream().filter(column -> !key.contains(column)).toList();
    List<Integer> set = others.isEmpty() ? key : others;
    String update =
        set.stream()
            .map(column -> fields.get(column).sql() + " = ?")
            .collect(Collectors.joining(", ", "update " + table + " set ", ""));
    List<@Nullable Object[]> absent = new ArrayList<>();
    for (Map.Entry<List<Integer>, List<@Nullable Object[]>> group :
        byKeysPresent(rows).entrySet()) {
      String sql = update + where(group.getKey());
      List<Integer> parameters = Stream.concat(set.stream(), group.getKey().stream()).toList();
      int[] counts = run(sql, parameters, group.getValue());
      for (int i = 0; i < counts.length; i++) {
        @Nullable Object[] row = group.getValue().get(i);
        if ((counts[i] == Statement.SUCCESS_NO_INFO ? runAlone(sql, parameters, row) : counts[i])
            == 0) {
          absent.add(row);
        }
      }
    }
    if (!absent.isEmpty()) {
      insert(absent);
    }
  }

  /** A comparison that takes nulls as equal uses no index, so each pattern gets a statement. */
  private Map<List<Integer>, List<@Nullable Object[]>> byKeysPresent(
      List<@Nullable Object[]> rows) {
    Map<List<Integer>, List<@Nullable Object[]>> groups = new LinkedHashMap<>();
    for (@Nullable Object[] row : rows) {
      List<Integer> present = key.stream().filter(column -> row[column] != null).toList();
      groups.computeIfAbsent(present, unused -> new ArrayList<>()).add(row);
    }
    return groups;
  }

  private String where(List<Integer> present) {
    return key.stream()
        .map(column -> fields.get(column).sql() + (present.contains(column) ? " = ?" : " is null"))
        .collect(Collectors.joining(" and ", " where ", ""));
  }

  private int[] run(String sql, List<Integer> parameters, List<@Nullable Object[]> rows)
      throws SQLException {
    try (PreparedStatement statement = session.prepare(sql)) {
      for (@Nullable Object[] row : rows) {
        bind(statement, parameters, row);
        statement.addBatch();
      }
      return statement.executeBatch();
    }
  }

  private int runAlone(String sql, List<Integer> parameters, @Nullable Object[] row)
      throws SQLException {
    try (PreparedStatement statement = session.prepare(sql)) {
      bind(statement, parameters, row);
      return statement.executeUpdate();
    }
  }

  private void bind(PreparedStatement statement, List<Integer> parameters, @Nullable Object[] row)
      throws SQLException {
    for (int i = 0; i < parameters.size(); i++) {
      int column = parameters.get(i);
      dialect.bind(
          statement,
          new BatchDialect.Parameter(
              i + 1, columns.column(column).type(), fields.get(column), session.zone()),
          row[column]);
    }
  }
}

package dev.medallion.sink.export;

import dev.medallion.schemas.Column;
import dev.medallion.schemas.MedallionException;
import java.sql.DatabaseMetaData;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A table of the database as it is now. One that does not exist has no fields. */
record Target(Session session, Namespace namespace, String name, Map<String, Field> fields) {
  static Target find(Session session, Namespace namespace, String name) throws SQLException {
    Optional<String> stored = namespace.find(name);
    Map<String, Field> fields = new LinkedHashMap<>();
    if (stored.isPresent()) {
      try (PreparedStatement statement =
              session.prepare("select * from " + namespace.sql(stored.get()) + " where 1 = 0");
          ResultSet none = statement.executeQuery()) {
        ResultSetMetaData columns = none.getMetaData();
        for (int i = 1; i <= columns.getColumnCount(); i++) {
          String column = columns.getColumnName(i);
          fields.put(
              column,
              new Field(
                  session.quote(column),
                  columns.getColumnType(i),
                  columns.getPrecision(i),
                  columns.getScale(i)));
        }
      }
    }
    return new Target(session, namespace, stored.orElse(session.natural(name)), fields);
  }

  String sql() {
    return namespace.sql(name);
  }

  boolean exists() {
    return !fields.isEmpty();
  }

  boolean isEmpty() throws SQLException {
    return !exists() || session.first(1, "select 1 from " + sql(), row -> true).isEmpty();
  }

  boolean has(Layout layout) {
    return layout.columns().names().stream().allMatch(column -> field(column).isPresent());
  }

  /** The field of each of the layout's columns. */
  List<Field> fieldsOf(Layout layout) {
    return layout.columns().names().stream()
        .map(
            column ->
                field(column)
                    .orElseThrow(
                        () -> new MedallionException(sql() + " has no column " + column + ".")))
        .toList();
  }

  /** The statements that make it fit a layout. Those that change a type may lose the values. */
  List<String> alterations(Layout before, Layout now) throws SQLException {
    List<String> statements = new ArrayList<>();
    if (exists()) {
      now.columns()
          .columns()
          .forEach(column -> statements.addAll(alterations(column, before, now.key())));
    } else {
      Stream<String> columns =
          now.columns().columns().stream().map(column -> namespace.define(column, now.key()));
      statements.add(
          columns.collect(Collectors.joining(", ", "create table " + sql() + " (", ")")));
    }
    List<String> key =
        now.key().stream()
            .map(column -> field(column).map(Field::sql).orElse(session.name(column)))
            .toList();
    if (!key.isEmpty() && session.dialect().hasIndexes() && !(exists() && isIndexedBy(key))) {
      String index = session.name("medallion_" + Digests.of(sql() + key).substring(0, 16));
      statements.add("create index %s on %s (%s)".formatted(index, sql(), String.join(", ", key)));
    }
    return statements;
  }

  /** A type follows the table's only if it did so before: one that the user chose is kept. */
  private List<String> alterations(Column column, Layout before, List<String> key) {
    Field field = field(column.name()).orElse(null);
    if (field == null) {
      return List.of("alter table " + sql() + " add " + namespace.define(column, key));
    }
    boolean followed = before.typeOf(column.name()).filter(field::standsFor).isPresent();
    return followed && !field.standsFor(column.type())
        ? session.dialect().retype(sql(), field.sql(), namespace.typeName(column, key))
        : List.of();
  }

  private Optional<Field> field(String column) {
    return session.match(column, fields.keySet()).map(fields::get);
  }

  private boolean isIndexedBy(List<String> key) throws SQLException {
    Map<String, List<String>> indexes = new HashMap<>();
    DatabaseMetaData database = session.connection().getMetaData();
    try (ResultSet rows =
        database.getIndexInfo(namespace.catalog(), namespace.schema(), name, false, true)) {
      while (rows.next()) {
        String index = rows.getString("INDEX_NAME");
        String column = rows.getString("COLUMN_NAME");
        if (index != null && column != null) {
          indexes.computeIfAbsent(index, unused -> new ArrayList<>()).add(session.quote(column));
        }
      }
    }
    return indexes.values().stream()
        .anyMatch(columns -> columns.stream().limit(key.size()).toList().containsAll(key));
  }
}

package dev.medallion.export;

import static java.util.Objects.requireNonNull;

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

/**
 * A table of the database as it is now. One that does not exist has no fields.
 *
 * @param fields by their stored names
 * @param columnNames the stored name of each exported column, by its folded name
 */
record TargetTable(
    Session session,
    Namespace namespace,
    String name,
    Map<String, TargetColumn> fields,
    Map<String, String> columnNames) {
  /** It knows no exported column until {@link #holding}. */
  static TargetTable find(Session session, Namespace namespace, String name) throws SQLException {
    Optional<String> stored = namespace.find(name);
    Map<String, TargetColumn> fields = new LinkedHashMap<>();
    if (stored.isPresent()) {
      try (PreparedStatement statement =
              session.prepare("select * from " + namespace.sql(stored.get()) + " where 1 = 0");
          ResultSet none = statement.executeQuery()) {
        ResultSetMetaData columns = none.getMetaData();
        for (int i = 1; i <= columns.getColumnCount(); i++) {
          String column = columns.getColumnName(i);
          fields.put(
              column,
              new TargetColumn(
                  session.quote(column),
                  columns.getColumnType(i),
                  columns.getPrecision(i),
                  columns.getScale(i)));
        }
      }
    }
    return new TargetTable(
        session, namespace, stored.orElse(session.natural(name)), fields, Map.of());
  }

  /** This table with a name for each column of the layout that it held, and of the next. */
  TargetTable holding(TargetLayout before, TargetLayout now) {
    TargetNames names = new TargetNames(session, fields.keySet(), before.columns().names());
    return new TargetTable(session, namespace, name, fields, names.of(now.columns().names()));
  }

  /** This table after its alterations. */
  TargetTable altered() throws SQLException {
    return new TargetTable(
        session, namespace, name, find(session, namespace, name).fields, columnNames);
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

  boolean has(TargetLayout layout) {
    return layout.columns().names().stream().allMatch(column -> field(column).isPresent());
  }

  /** The field of each of the layout's columns. */
  List<TargetColumn> fieldsOf(TargetLayout layout) {
    return layout.columns().names().stream()
        .map(
            column ->
                field(column)
                    .orElseThrow(
                        () -> new MedallionException(sql() + " has no column " + column + ".")))
        .toList();
  }

  /** The statements that make it fit a layout. Those that change a type may lose the values. */
  List<String> alterations(TargetLayout before, TargetLayout now) throws SQLException {
    List<String> statements = new ArrayList<>();
    if (exists()) {
      now.columns()
          .columns()
          .forEach(column -> statements.addAll(alterations(column, before, now.key())));
    } else {
      Stream<String> columns =
          now.columns().columns().stream().map(column -> define(column, now.key()));
      statements.add(
          columns.collect(Collectors.joining(", ", "create table " + sql() + " (", ")")));
    }
    List<String> key = now.key().stream().map(this::stored).map(session::quote).toList();
    String index = session.natural("medallion_" + Digests.of(sql() + key).substring(0, 16));
    if (!key.isEmpty()
        && session.dialect().hasIndexes()
        && !(exists() && isIndexedBy(key, index))) {
      statements.add(
          "create index %s on %s (%s)"
              .formatted(session.quote(index), sql(), String.join(", ", key)));
    }
    return statements;
  }

  boolean retypes(TargetLayout before, TargetLayout now) {
    return now.columns().columns().stream().anyMatch(column -> needsRetyping(column, before));
  }

  private List<String> alterations(Column column, TargetLayout before, List<String> key) {
    TargetColumn field = field(column.name()).orElse(null);
    if (field == null) {
      return List.of("alter table " + sql() + " add " + define(column, key));
    }
    return needsRetyping(column, before)
        ? session.dialect().retype(sql(), field.sql(), namespace.typeName(column, key))
        : List.of();
  }

  /**
   * Changes a column's type along with the Delta table's only if the two matched before, so a type
   * that the user chose is kept.
   */
  private boolean needsRetyping(Column column, TargetLayout before) {
    return field(column.name())
        .filter(field -> before.typeOf(column.name()).filter(field::standsFor).isPresent())
        .filter(field -> !field.standsFor(column.type()))
        .isPresent();
  }

  private Optional<TargetColumn> field(String column) {
    return Optional.ofNullable(fields.get(stored(column)));
  }

  private String stored(String column) {
    return requireNonNull(columnNames.get(Column.fold(column)), column);
  }

  private String define(Column column, List<String> key) {
    return session.quote(stored(column.name())) + " " + namespace.typeName(column, key);
  }

  /** Our own index is known by name too, since PostgreSQL's driver garbles names with quotes. */
  private boolean isIndexedBy(List<String> key, String ours) throws SQLException {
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
    return indexes.containsKey(ours)
        || indexes.values().stream()
            .anyMatch(columns -> columns.stream().limit(key.size()).toList().containsAll(key));
  }
}

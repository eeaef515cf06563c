package dev.medallion.export;

import dev.medallion.schemas.Column;
import dev.medallion.schemas.MedallionException;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The schema that a target lies in, or its catalog where the database has no schemas. */
record Namespace(Session session, @Nullable String catalog, @Nullable String schema) {
  /** Creates a named schema that is missing. With no name it is the connection's own. */
  static Namespace open(Session session, @Nullable String name) throws SQLException {
    Connection connection = session.connection();
    if (!connection.getMetaData().supportsSchemasInTableDefinitions()) {
      return new Namespace(session, name == null ? connection.getCatalog() : name, null);
    }
    String catalog = connection.getCatalog();
    if (name == null) {
      String own = connection.getSchema();
      if (own == null) {
        throw new MedallionException(
            "The connection has no default schema. Set \"into\" to SCHEMA.TABLE.");
      }
      return new Namespace(session, catalog, own);
    }
    Session.Work<Optional<String>> find =
        () ->
            session.match(
                name,
                Session.all(
                    connection.getMetaData().getSchemas(catalog, null),
                    row -> row.getString("TABLE_SCHEM")));
    return new Namespace(
        session, catalog, findOrCreate(session, find, "create schema " + session.name(name)));
  }

  /** The stored name of a table. */
  Optional<String> find(String table) throws SQLException {
    List<String> names = new ArrayList<>();
    String pattern = schema == null ? null : session.dialect().schemaPattern(schema);
    try (ResultSet rows =
        session.connection().getMetaData().getTables(catalog, pattern, "%", null)) {
      while (rows.next()) {
        if (schema == null || schema.equals(rows.getString("TABLE_SCHEM"))) {
          names.add(rows.getString("TABLE_NAME"));
        }
      }
    }
    return session.match(table, names);
  }

  String sql(String stored) {
    String outer = schema == null ? catalog : schema;
    return (outer == null ? "" : session.quote(outer) + ".") + session.quote(stored);
  }

  /** The SQL name of a table of Medallion's own, whose first columns are its primary key. */
  String ensure(String table, List<Column> columns, int keyColumns) throws SQLException {
    List<String> key = columns.stream().limit(keyColumns).map(Column::name).toList();
    String create =
        "create table %s (%s, primary key (%s))"
            .formatted(
                sql(session.natural(table)),
                columns.stream()
                    .map(column -> session.name(column.name()) + " " + typeName(column, key))
                    .collect(Collectors.joining(", ")),
                key.stream().map(session::name).collect(Collectors.joining(", ")));
    return sql(findOrCreate(session, () -> find(table), create));
  }

  String typeName(Column column, List<String> key) {
    Dialect dialect = session.dialect();
    return key.contains(column.name())
        ? dialect.keyType(column.type())
        : dialect.type(column.type());
  }

  private static String findOrCreate(
      Session session, Session.Work<Optional<String>> find, String create) throws SQLException {
    Optional<String> found = find.run();
    if (found.isPresent()) {
      return found.get();
    }
    try {
      session.execute(List.of(create));
    } catch (SQLException maybeRaced) {
      return find.run().orElseThrow(() -> maybeRaced);
    }
    return find.run().orElseThrow(() -> new SQLException("nothing can be seen after: " + create));
  }
}

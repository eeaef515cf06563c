package dev.medallion.export;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** A connection, with its database's way of naming things. Every statement has a time limit. */
final class Session {
  private static final int STATEMENT_SECONDS = 600;

  @FunctionalInterface
  interface Reading<T> {
    T of(ResultSet row) throws SQLException;
  }

  @FunctionalInterface
  interface RowAction {
    void accept(ResultSet row) throws SQLException;
  }

  @FunctionalInterface
  interface Work<T> {
    T run() throws SQLException;
  }

  private final Connection connection;
  private final Dialect dialect;
  private final ZoneId zone;
  private final Identifiers identifiers;

  private Session(Connection connection, Dialect dialect, ZoneId zone) throws SQLException {
    this.connection = connection;
    this.dialect = dialect;
    this.zone = zone;
    this.identifiers = Identifiers.of(connection.getMetaData());
  }

  static Session over(Connection connection, String url, ZoneId zone) throws SQLException {
    Dialect dialect =
        url.startsWith(Postgres.URL)
            ? new Postgres()
            : url.startsWith(Snowflake.URL)
                ? new Snowflake()
                : new StandardSql(connection.getMetaData());
    dialect.check(connection);
    connection.setAutoCommit(true);
    Session session = new Session(connection, dialect, zone);
    session.execute(dialect.setUp(zone));
    return session;
  }

  Connection connection() {
    return connection;
  }

  Dialect dialect() {
    return dialect;
  }

  ZoneId zone() {
    return zone;
  }

  /** A name as the database would store it, had it been written without quotes. */
  String natural(String name) {
    return identifiers.natural(name);
  }

  /** Whether the database stores the whole of a name. */
  boolean fits(String name) {
    return identifiers.fits(name);
  }

  /** A stored name that differs for each text that is digested, however long the name is. */
  String withDigest(String name, String digested) {
    return identifiers.withDigest(name, digested);
  }

  String quote(String stored) {
    return identifiers.quote(stored);
  }

  /** The SQL for the name of something new, or of something that an export made. */
  String name(String name) {
    return quote(natural(name));
  }

  /** The stored name that is this one, in its own letter case or else in any. */
  Optional<String> match(String name, Collection<String> stored) {
    String natural = natural(name);
    return Stream.of(name, natural)
        .filter(stored::contains)
        .findFirst()
        .or(() -> stored.stream().filter(natural::equalsIgnoreCase).findFirst());
  }

  String insertInto(String table, List<String> columns) {
    return "insert into %s (%s) values (%s)"
        .formatted(
            table,
            String.join(", ", columns),
            String.join(", ", Collections.nCopies(columns.size(), "?")));
  }

  PreparedStatement prepare(String sql) throws SQLException {
    PreparedStatement statement = connection.prepareStatement(sql);
    statement.setQueryTimeout(STATEMENT_SECONDS);
    return statement;
  }

  void execute(List<String> statements) throws SQLException {
    for (String sql : statements) {
      try (Statement statement = connection.createStatement()) {
        statement.setQueryTimeout(STATEMENT_SECONDS);
        statement.execute(sql);
      }
    }
  }

  int update(String sql, Object... values) throws SQLException {
    try (PreparedStatement statement = prepare(sql)) {
      return bound(statement, values).executeUpdate();
    }
  }

  <T> List<T> query(String sql, Reading<T> reading, Object... values) throws SQLException {
    return first(0, sql, reading, values);
  }

  /** For more rows than a list should hold. */
  void forEach(String sql, RowAction action) throws SQLException {
    try (PreparedStatement statement = prepare(sql);
        ResultSet rows = statement.executeQuery()) {
      while (rows.next()) {
        action.accept(rows);
      }
    }
  }

  /** A limit of 0 is none. */
  <T> List<T> first(int limit, String sql, Reading<T> reading, Object... values)
      throws SQLException {
    try (PreparedStatement statement = prepare(sql)) {
      statement.setMaxRows(limit);
      return all(bound(statement, values).executeQuery(), reading);
    }
  }

  <T> T inTransaction(Work<T> work) throws SQLException {
    connection.setAutoCommit(false);
    try {
      execute(dialect.begin());
      T result = work.run();
      connection.commit();
      connection.setAutoCommit(true);
      return result;
    } catch (SQLException | RuntimeException | Error e) {
      // Some drivers commit when they are closed.
      try {
        connection.rollback();
        connection.setAutoCommit(true);
      } catch (SQLException again) {
        e.addSuppressed(again);
      }
      throw e;
    }
  }

  /** Reads the rows and closes them. */
  static <T> List<T> all(ResultSet rows, Reading<T> reading) throws SQLException {
    try (rows) {
      List<T> values = new ArrayList<>();
      while (rows.next()) {
        values.add(reading.of(rows));
      }
      return values;
    }
  }

  private static PreparedStatement bound(PreparedStatement statement, Object[] values)
      throws SQLException {
    for (int i = 0; i < values.length; i++) {
      statement.setObject(i + 1, values[i]);
    }
    return statement;
  }
}

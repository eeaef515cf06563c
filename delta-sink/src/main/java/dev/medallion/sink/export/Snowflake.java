package dev.medallion.sink.export;

import dev.medallion.schemas.ColumnType;
import java.util.List;
import java.util.Map;

/** Snowflake, as its documentation describes it. It has never been run against the service. */
final class Snowflake implements Dialect {
  static final String URL = "jdbc:snowflake:";

  /** Results in Arrow would need Java's own packages opened. */
  static final Map<String, String> PROPERTIES =
      Map.of("JDBC_QUERY_RESULT_FORMAT", "JSON", "loginTimeout", "20");

  @Override
  public String type(ColumnType type) {
    return switch (type.kind()) {
      case VOID, STRING -> "varchar";
      case LONG -> "bigint";
      case TIMESTAMP -> "timestamp_tz";
      case BOOLEAN, INT, DOUBLE, DECIMAL, DATE, BINARY -> type.toString();
    };
  }

  /** It can alter a length or a precision, but no type. */
  @Override
  public List<String> retype(String table, String column, String type) {
    return List.of(
        "alter table %s drop column %s".formatted(table, column),
        "alter table %s add column %s %s".formatted(table, column, type));
  }

  @Override
  public Loader loader(Session session, Changes changes) {
    return new StageLoader(session, changes);
  }

  @Override
  public boolean hasIndexes() {
    return false;
  }
}

package dev.medallion.export;

import dev.medallion.runtime.internal.MemoryBudget;
import dev.medallion.schemas.ColumnType;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.ZoneId;
import java.util.List;

/** What differs between databases. Table and column names come quoted. */
sealed interface Dialect permits BatchDialect, Snowflake {
  String type(ColumnType type);

  /** The type of a column that is indexed. */
  default String keyType(ColumnType type) {
    return type(type);
  }

  /** The statements that give a column another type. Its rows are loaded again afterwards. */
  List<String> retype(String table, String column, String type);

  Loader loader(Session session, ChangeSet changes, MemoryBudget memory);

  /** Whether no table may have a column of this stored name, even in quotes. */
  default boolean reservesColumn(String name) {
    return false;
  }

  /** What finds a schema where the driver asks for a pattern. It may find others too. */
  default String schemaPattern(String schema) {
    return schema;
  }

  /** Refuses a connection that cannot be worked with. */
  default void check(Connection connection) throws SQLException {}

  default boolean altersWithinTransaction() {
    return false;
  }

  default boolean hasIndexes() {
    return true;
  }

  /** The statements that start a session. */
  default List<String> setUp(ZoneId zone) {
    return List.of();
  }

  /** The statements that start a transaction. */
  default List<String> begin() {
    return List.of();
  }
}

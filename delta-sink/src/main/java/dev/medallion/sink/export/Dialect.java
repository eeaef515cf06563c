package dev.medallion.sink.export;

import dev.medallion.schemas.ColumnType;
import java.time.ZoneId;
import java.util.List;

/** What differs between databases. Table and column names come quoted. */
sealed interface Dialect permits Postgres, Snowflake, StandardSql {
  String type(ColumnType type);

  /** The type of a column that is indexed. */
  default String keyType(ColumnType type) {
    return type(type);
  }

  /** The statements that give a column another type. Its rows are loaded again afterwards. */
  List<String> retype(String table, String column, String type);

  Loader loader(Session session, Changes changes);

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

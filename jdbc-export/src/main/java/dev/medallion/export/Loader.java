package dev.medallion.export;

import java.sql.SQLException;

/** Applies one {@link ChangeSet} to a table. */
interface Loader extends AutoCloseable {
  /** Work that would end a transaction, on a database where altering a table does. */
  default void prepare(TargetTable target) throws SQLException {}

  /** Within the transaction. A key whose new row is rejected is left without a row. */
  void load(TargetTable target, RejectedRows rejects) throws SQLException;

  @Override
  default void close() {}
}

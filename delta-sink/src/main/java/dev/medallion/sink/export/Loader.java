package dev.medallion.sink.export;

import java.sql.SQLException;

/** Carries one set of {@link Changes} into a table. */
interface Loader extends AutoCloseable {
  /** Work that would end a transaction, on a database where altering a table does. */
  default void prepare(Target target) throws SQLException {}

  /** Within the transaction. A key whose new row is rejected is left without a row. */
  void load(Target target, Rejects rejects) throws SQLException;

  @Override
  default void close() {}
}

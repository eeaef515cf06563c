package dev.medallion.export;

import dev.medallion.runtime.internal.MemoryBudget;
import dev.medallion.schemas.ColumnType;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.time.ZoneId;
import org.jspecify.annotations.Nullable;

/** A database that is loaded with batches of plain statements. */
sealed interface BatchDialect extends Dialect permits Postgres, StandardSql {
  /** One parameter of a statement: a column of the table, on its way into a field. */
  record Parameter(int position, ColumnType type, TargetColumn field, ZoneId zone) {}

  void bind(PreparedStatement statement, Parameter parameter, @Nullable Object value)
      throws SQLException;

  /** Some databases cannot release a savepoint. */
  default boolean releasesSavepoints() {
    return false;
  }

  @Override
  default Loader loader(Session session, ChangeSet changes, MemoryBudget memory) {
    return new BatchLoader(session, this, changes, memory);
  }
}

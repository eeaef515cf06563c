package dev.medallion.export;

import dev.medallion.runtime.internal.MemoryBudget;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Savepoint;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Loads with batches of plain statements, which find their rows through the key's index. A batch
 * that is rejected is undone and halved until the rows at fault stand alone.
 */
final class BatchLoader implements Loader {
  @FunctionalInterface
  private interface Failed {
    void accept(@Nullable Object[] row, SQLException cause) throws SQLException;
  }

  private final Session session;
  private final ChangeSet changes;
  private final BatchDialect dialect;
  private final MemoryBudget memory;

  BatchLoader(Session session, BatchDialect dialect, ChangeSet changes, MemoryBudget memory) {
    this.session = session;
    this.dialect = dialect;
    this.changes = changes;
    this.memory = memory;
  }

  @Override
  public void load(TargetTable target, RejectedRows rejects) throws SQLException {
    RowStatements statements = new RowStatements(session, target, changes.layout(), dialect);
    Failed undeletable =
        (row, cause) -> {
          // A key that does not fit its column cannot be in the table.
          if (!DriverErrors.isMisfit(cause)) {
            throw cause;
          }
        };
    inBatches(changes.gone(), statements::delete, undeletable);
    inBatches(
        changes.put(),
        changes.upserts() ? statements::upsert : statements::insert,
        (row, cause) -> {
          rejects.add(row, DriverErrors.of(cause));
          if (changes.upserts()) {
            isolate(Collections.singletonList(row), statements::delete, undeletable);
          }
        });
  }

  private void inBatches(List<Path> files, ChangeSet.BatchAction step, Failed failed)
      throws SQLException {
    changes.forEachBatch(files, memory, batch -> isolate(batch, step, failed));
  }

  private void isolate(List<@Nullable Object[]> rows, ChangeSet.BatchAction step, Failed failed)
      throws SQLException {
    Connection connection = session.connection();
    if (!connection.getMetaData().supportsSavepoints()) {
      step.accept(rows);
      return;
    }
    Savepoint before = connection.setSavepoint();
    try {
      step.accept(rows);
      release(before);
    } catch (SQLException e) {
      if (!DriverErrors.isRejection(e)) {
        throw e;
      }
      connection.rollback(before);
      release(before);
      if (rows.size() == 1) {
        failed.accept(rows.get(0), e);
      } else {
        isolate(rows.subList(0, rows.size() / 2), step, failed);
        isolate(rows.subList(rows.size() / 2, rows.size()), step, failed);
      }
    }
  }

  private void release(Savepoint savepoint) throws SQLException {
    if (dialect.releasesSavepoints()) {
      session.connection().releaseSavepoint(savepoint);
    }
  }
}

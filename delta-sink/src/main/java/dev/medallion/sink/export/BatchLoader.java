package dev.medallion.sink.export;

import dev.medallion.schemas.ColumnType;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Savepoint;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Loads with batches of plain statements, which find their rows through the key's index. A batch
 * that is rejected is undone and halved until the rows at fault stand alone.
 */
final class BatchLoader implements Loader {
  private static final int BATCH = 2048;

  /** Sets one parameter of a statement. */
  @FunctionalInterface
  interface Binder {
    void bind(
        PreparedStatement statement,
        int position,
        @Nullable Object value,
        ColumnType type,
        Field field)
        throws SQLException;
  }

  @FunctionalInterface
  private interface Step {
    void run(List<@Nullable Object[]> rows) throws SQLException;
  }

  @FunctionalInterface
  private interface Failed {
    void accept(@Nullable Object[] row, SQLException cause) throws SQLException;
  }

  private final Session session;
  private final Changes changes;
  private final Binder binder;

  BatchLoader(Session session, Changes changes, Binder binder) {
    this.session = session;
    this.changes = changes;
    this.binder = binder;
  }

  @Override
  public void load(Target target, Rejects rejects) throws SQLException {
    RowStatements statements = new RowStatements(session, target, changes.layout(), binder);
    Failed undeletable =
        (row, cause) -> {
          // A key that does not fit its column cannot be in the table.
          if (!Causes.isMisfit(cause)) {
            throw cause;
          }
        };
    inBatches(changes.gone(), statements::delete, undeletable);
    inBatches(
        changes.put(),
        changes.upserts() ? statements::upsert : statements::insert,
        (row, cause) -> {
          rejects.add(row, Causes.of(cause));
          if (changes.upserts()) {
            isolate(Collections.singletonList(row), statements::delete, undeletable);
          }
        });
  }

  private void inBatches(List<Path> files, Step step, Failed failed) throws SQLException {
    List<@Nullable Object[]> batch = new ArrayList<>();
    changes.forEach(
        files,
        row -> {
          batch.add(row);
          if (batch.size() == BATCH) {
            isolate(batch, step, failed);
            batch.clear();
          }
        });
    if (!batch.isEmpty()) {
      isolate(batch, step, failed);
    }
  }

  private void isolate(List<@Nullable Object[]> rows, Step step, Failed failed)
      throws SQLException {
    Connection connection = session.connection();
    if (!connection.getMetaData().supportsSavepoints()) {
      step.run(rows);
      return;
    }
    Savepoint before = connection.setSavepoint();
    try {
      step.run(rows);
      release(before);
    } catch (SQLException e) {
      if (!Causes.isRejection(e)) {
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

  /** PostgreSQL nests its savepoints and holds a lock for each. Some others cannot release one. */
  private void release(Savepoint savepoint) throws SQLException {
    if (session.dialect() instanceof Postgres) {
      session.connection().releaseSavepoint(savepoint);
    }
  }
}

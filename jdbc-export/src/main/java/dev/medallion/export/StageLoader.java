package dev.medallion.export;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.medallion.runtime.storage.internal.TempFolder;
import dev.medallion.schemas.MedallionException;
import dev.medallion.schemas.RowSchema;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import org.jspecify.annotations.Nullable;

/** Loads Snowflake: files are staged and copied first, and merged within the transaction. */
final class StageLoader implements Loader {
  @FunctionalInterface
  private interface Source {
    void feed(ChangeSet.RowAction action) throws SQLException;
  }

  private final Session session;
  private final ChangeSet changes;

  /** The number and the cause of each row that did not fit, in the order of the rows. */
  private final Spool causes = new Spool();

  private long deletions;

  StageLoader(Session session, ChangeSet changes) {
    this.session = session;
    this.changes = changes;
  }

  @Override
  public void prepare(TargetTable target) throws SQLException {
    TargetLayout layout = changes.layout();
    StageSql sql = statements(target);
    List<Integer> all = IntStream.range(0, layout.columns().size()).boxed().toList();
    long staged =
        stage(target, StageSql.Part.PUT, all, action -> changes.forEach(changes.put(), action));
    long copied = session.query(sql.count(), row -> row.getLong(1)).get(0);
    if (copied != staged) {
      findRejected(sql, staged - copied);
    }
    if (!changes.gone().isEmpty() || (changes.upserts() && causes.size() > 0)) {
      Source gone =
          action -> {
            changes.forEach(changes.gone(), action);
            if (changes.upserts()) {
              eachRejected((row, cause) -> action.accept(row));
            }
          };
      deletions = stage(target, StageSql.Part.GONE, layout.keyPositions(), gone);
    }
  }

  @Override
  public void load(TargetTable target, RejectedRows rejects) throws SQLException {
    StageSql sql = statements(target);
    eachRejected(rejects::add);
    if (deletions > 0) {
      session.update(sql.delete());
    }
    session.update(changes.upserts() ? sql.merge() : sql.insert());
  }

  @Override
  public void close() {
    causes.close();
  }

  private void findRejected(StageSql sql, long missing) throws SQLException {
    session.forEach(
        sql.rejected(),
        row -> {
          long number = row.getLong(1);
          if (number > 0) {
            causes.add(
                Long.toString(number), DriverErrors.oneLine(String.valueOf(row.getString(2))));
          }
        });
    if (causes.size() != missing) {
      throw new SQLException(
          "COPY INTO left out %d rows, but VALIDATE explains %d".formatted(missing, causes.size()));
    }
  }

  @FunctionalInterface
  private interface Rejected {
    void accept(@Nullable Object[] row, String cause) throws SQLException, IOException;
  }

  private void eachRejected(Rejected action) throws SQLException {
    Iterator<Spool.Note> notes = causes.iterator();
    if (!notes.hasNext()) {
      return;
    }
    changes.forEach(
        changes.put(),
        new ChangeSet.RowAction() {
          private Spool.Note next = notes.next();
          private long number;

          @Override
          public void accept(@Nullable Object[] row) throws SQLException, IOException {
            if (++number == Long.parseLong(next.key())) {
              action.accept(row, next.text());
              next = notes.hasNext() ? notes.next() : next;
            }
          }
        });
  }

  /** Gives the number of rows that were staged. */
  private long stage(TargetTable target, StageSql.Part part, List<Integer> positions, Source source)
      throws SQLException {
    RowSchema columns = changes.layout().columns();
    List<TargetColumn> fields = target.fieldsOf(changes.layout());
    AtomicLong number = new AtomicLong();
    try (TempFolder folder = TempFolder.create()) {
      Path file = folder.resolve("rows.csv.gz");
      try (Writer out =
          new BufferedWriter(
              new OutputStreamWriter(new GZIPOutputStream(Files.newOutputStream(file)), UTF_8))) {
        source.feed(
            row -> {
              List<@Nullable String> values = new ArrayList<>();
              for (int i : positions) {
                Object value = row[i];
                values.add(
                    value == null
                        ? null
                        : fields.get(i).text(value, columns.column(i).type(), session.zone()));
              }
              out.write(StageSql.line(number.incrementAndGet(), values));
            });
      }
      upload(statements(target), part, file);
    } catch (IOException e) {
      throw new MedallionException(
          "Could not write a file for the stage: " + MedallionException.causeOf(e) + ".", e);
    }
    return number.get();
  }

  private void upload(StageSql sql, StageSql.Part part, Path file) throws SQLException {
    session.execute(sql.create(part));
    // The driver tells of some failures only in the result.
    List<String> statuses =
        ConnectionFactory.withLoaderOf(
            session.connection(),
            () ->
                session.query(
                    sql.put(part, file),
                    row -> row.getString("status") + " " + row.getString("message")));
    if (statuses.size() != 1 || !statuses.get(0).startsWith("UPLOADED")) {
      throw new SQLException("PUT gave " + statuses);
    }
    session.execute(List.of(sql.copy(part)));
  }

  private StageSql statements(TargetTable target) {
    List<String> columns =
        target.fieldsOf(changes.layout()).stream().map(TargetColumn::sql).toList();
    List<String> key = changes.layout().keyPositions().stream().map(columns::get).toList();
    return new StageSql(target.sql(), target.namespace()::sql, columns, key);
  }
}

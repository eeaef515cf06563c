package dev.medallion.sink.export;

import static java.nio.charset.StandardCharsets.UTF_8;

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
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import org.jspecify.annotations.Nullable;

/** Loads Snowflake: files are staged and copied first, and merged within the transaction. */
final class StageLoader implements Loader {
  private static final Pattern ROW_NUMBER = Pattern.compile("(\\d{1,18}),");

  @FunctionalInterface
  private interface Source {
    void feed(Changes.RowAction action) throws SQLException;
  }

  private final Session session;
  private final Changes changes;
  private final Map<Long, String> causes = new HashMap<>();
  private long deletions;

  StageLoader(Session session, Changes changes) {
    this.session = session;
    this.changes = changes;
  }

  @Override
  public void prepare(Target target) throws SQLException {
    Layout layout = changes.layout();
    StageSql sql = statements(target);
    List<Integer> all = IntStream.range(0, layout.columns().size()).boxed().toList();
    long staged =
        stage(target, StageSql.Part.PUT, all, action -> changes.forEach(changes.put(), action));
    long copied = session.query(sql.count(), row -> row.getLong(1)).get(0);
    if (copied != staged) {
      findRejected(sql, staged - copied);
    }
    if (!changes.gone().isEmpty() || (changes.upserts() && !causes.isEmpty())) {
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
  public void load(Target target, Rejects rejects) throws SQLException {
    StageSql sql = statements(target);
    eachRejected(rejects::add);
    if (deletions > 0) {
      session.update(sql.delete());
    }
    session.update(changes.upserts() ? sql.merge() : sql.insert());
  }

  private void findRejected(StageSql sql, long missing) throws SQLException {
    for (String[] error :
        session.query(sql.rejected(), row -> new String[] {row.getString(1), row.getString(2)})) {
      Matcher number = ROW_NUMBER.matcher(String.valueOf(error[0]));
      if (number.lookingAt()) {
        causes.putIfAbsent(
            Long.parseLong(number.group(1)), Causes.oneLine(String.valueOf(error[1])));
      }
    }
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
    AtomicLong number = new AtomicLong();
    changes.forEach(
        causes.isEmpty() ? List.of() : changes.put(),
        row -> {
          String cause = causes.get(number.incrementAndGet());
          if (cause != null) {
            action.accept(row, cause);
          }
        });
  }

  /** Gives the number of rows that were staged. */
  private long stage(Target target, StageSql.Part part, List<Integer> positions, Source source)
      throws SQLException {
    RowSchema columns = changes.layout().columns();
    List<Field> fields = target.fieldsOf(changes.layout());
    AtomicLong number = new AtomicLong();
    try {
      Path file = Files.createTempFile("medallion-stage", ".csv.gz");
      try {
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
        session.execute(statements(target).stage(part, file));
      } finally {
        Files.deleteIfExists(file);
      }
    } catch (IOException e) {
      throw new MedallionException(
          "Could not write a file for the stage: " + MedallionException.causeOf(e) + ".", e);
    }
    return number.get();
  }

  private StageSql statements(Target target) {
    List<String> columns = target.fieldsOf(changes.layout()).stream().map(Field::sql).toList();
    List<String> key = changes.layout().keyPositions().stream().map(columns::get).toList();
    return new StageSql(target.sql(), target.namespace()::sql, columns, key);
  }
}

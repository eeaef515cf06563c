package dev.medallion.sink.sql;

import dev.medallion.lake.DeltaTable;
import dev.medallion.lake.Lake;
import dev.medallion.lake.TableSnapshot;
import dev.medallion.lake.query.Database;
import dev.medallion.lake.query.InputsDigest;
import dev.medallion.lake.query.SqlFailure;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.SqlTable;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.Notices;
import dev.medallion.runtime.catalog.Topics;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.FormatVersion;
import dev.medallion.schemas.Lineage;
import dev.medallion.schemas.MedallionException;
import dev.medallion.schemas.RowSchema;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiConsumer;

/**
 * Keeps the {@code sql} tables current. What each was computed from is committed with its rows, so
 * a refresh may be repeated or killed at any point.
 */
public final class SqlTables {
  private static final FormatVersion FORMAT = new FormatVersion("sql table's properties", 1);
  private static final String FORMAT_PROPERTY = "medallion.sql.format";
  private static final String GENERATION_PROPERTY = "medallion.sql.generation";

  /** Stands in until the query can be bound, since a Delta table needs a column. */
  private static final RowSchema NO_COLUMNS_YET = RowSchema.of(Lineage.INGESTED_AT);

  /** The types to try for a column that has held only nulls, whose real type is not known yet. */
  private static final List<ColumnType> GUESSES =
      List.of(ColumnType.STRING, ColumnType.DOUBLE, ColumnType.TIMESTAMP);

  private record Mistake(String digest, String message) {}

  private final Pipeline pipeline;
  private final Topics topics;
  private final Lake lake;
  private final BiConsumer<TableName, String> errors;
  private final Map<TableName, Mistake> mistakes = new HashMap<>();

  public SqlTables(Deployment deployment, Lake lake) {
    this(
        deployment.pipeline(),
        deployment.topics(),
        lake,
        (table, message) -> deployment.recordEvent(Notices.Level.ERROR, table, message));
  }

  SqlTables(Pipeline pipeline, Topics topics, Lake lake, BiConsumer<TableName, String> errors) {
    this.errors = errors;
    this.pipeline = pipeline;
    this.topics = topics;
    this.lake = lake;
  }

  /** Fails on the first query that does not parse. Names are checked once the tables exist. */
  public static void checkSyntax(Pipeline pipeline) {
    List<SqlTable> tables = pipeline.tables(SqlTable.class);
    if (tables.isEmpty()) {
      return;
    }
    try (Database database = Database.open(pipeline.timezone())) {
      for (SqlTable table : tables) {
        try {
          database.checkSyntax(table.sql().value());
        } catch (SqlFailure e) {
          throw new PipelineException(explain(table, e));
        }
      }
    }
  }

  /**
   * Recomputes each table that is out of date, after those that it reads.
   *
   * @throws PipelineException for as long as a query is wrong, once the other tables are done
   */
  public synchronized void refresh() {
    List<String> messages = new ArrayList<>();
    List<TableName> failed = new ArrayList<>();
    for (SqlTable table : pipeline.tables(SqlTable.class)) {
      if (!pipeline.withAllBelow(failed).contains(table.name())) {
        Optional<String> mistake = refresh(table);
        if (mistake.isPresent()) {
          failed.add(table.name());
          messages.add(mistake.get());
        }
      }
    }
    if (!messages.isEmpty()) {
      throw new PipelineException(String.join("\n", messages));
    }
  }

  private Optional<String> refresh(SqlTable table) {
    Map<TableName, TableSnapshot> inputs = new LinkedHashMap<>();
    table.inputs().forEach(name -> lake.table(name).snapshot().ifPresent(s -> inputs.put(name, s)));
    if (inputs.size() < table.inputs().size()) {
      return Optional.empty();
    }
    String digest = InputsDigest.of(table, inputs.values());
    Map<String, String> wanted =
        Map.of(
            Lake.PIPELINE_NAME,
            topics.prefix(),
            FORMAT_PROPERTY,
            Integer.toString(FORMAT.current()),
            GENERATION_PROPERTY,
            Integer.toString(topics.generation(table.name())),
            InputsDigest.PROPERTY,
            digest);
    Map<String, String> stored = storedProperties(lake.table(table.name()));
    if (stored.entrySet().containsAll(wanted.entrySet())) {
      return Optional.empty();
    }
    Mistake known = mistakes.get(table.name());
    if (known != null && known.digest().equals(digest)) {
      return Optional.of(known.message());
    }
    // What another program has set, such as a retention, stays.
    Map<String, String> properties = new HashMap<>(stored);
    properties.keySet().removeIf(key -> key.startsWith("medallion."));
    properties.putAll(wanted);
    try {
      recompute(table, inputs, properties);
      mistakes.remove(table.name());
      return Optional.empty();
    } catch (SqlFailure e) {
      if (!e.isMistake()) {
        throw new MedallionException("Could not compute " + table.name() + ": " + e.message(), e);
      }
      String message = explain(table, e);
      if (known == null || !known.message().equals(message)) {
        errors.accept(table.name(), message);
      }
      mistakes.put(table.name(), new Mistake(digest, message));
      return Optional.of(message);
    }
  }

  private Map<String, String> storedProperties(DeltaTable table) {
    Optional<Map<String, String>> stored = table.snapshot().map(TableSnapshot::properties);
    if (stored.isEmpty()) {
      return Map.of();
    }
    if (!topics.prefix().equals(stored.get().get(Lake.PIPELINE_NAME))) {
      throw new MedallionException(
          "%s is not written, because the Delta table at %s is not this pipeline's. Move it away, or rename %1$s."
              .formatted(table.name(), table.location()));
    }
    FORMAT.check(Integer.parseInt(stored.get().getOrDefault(FORMAT_PROPERTY, "0")));
    return stored.get();
  }

  private void recompute(
      SqlTable table, Map<TableName, TableSnapshot> inputs, Map<String, String> properties) {
    DeltaTable target = lake.table(table.name());
    boolean columnsKnown = inputs.values().stream().allMatch(TableSnapshot::columnsKnown);
    if (!columnsKnown) {
      properties.put(TableSnapshot.COLUMNS_KNOWN, "false");
    }
    try (Database database = Database.open(pipeline.timezone())) {
      Path file = database.scratchFile("result.parquet");
      target.replace(compute(database, table, inputs, file), List.of(file), properties);
    } catch (SqlFailure e) {
      if (columnsKnown || !e.isUnbound()) {
        throw e;
      }
      target.replace(NO_COLUMNS_YET, List.of(), properties);
    }
  }

  private RowSchema compute(
      Database database, SqlTable table, Map<TableName, TableSnapshot> inputs, Path file) {
    List<SqlFailure> failures = new ArrayList<>();
    for (ColumnType guess : GUESSES) {
      inputs.forEach(
          (name, input) ->
              database.attach(
                  name,
                  withVoidAs(guess, input.schema()),
                  input.files().stream().map(lake.table(name)::localCopy).toList()));
      try {
        return database.writeParquet(table.sql().value(), file);
      } catch (SqlFailure e) {
        if (!e.isUnbound()) {
          throw e;
        }
        failures.add(e);
      }
    }
    throw failures.get(0);
  }

  private static RowSchema withVoidAs(ColumnType guess, RowSchema schema) {
    return RowSchema.of(
        schema.columns().stream()
            .map(
                each -> each.type().equals(ColumnType.VOID) ? new Column(each.name(), guess) : each)
            .toList());
  }

  private static String explain(SqlTable table, SqlFailure failure) {
    return "%s: the sql of %s is wrong. %s"
        .formatted(table.sql().place(), table.name(), failure.message());
  }
}

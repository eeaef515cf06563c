package dev.medallion.sink.sql;

import dev.medallion.lake.CommitConflict;
import dev.medallion.lake.DataFile;
import dev.medallion.lake.DeltaTable;
import dev.medallion.lake.Lake;
import dev.medallion.lake.TableProperties;
import dev.medallion.lake.TableSnapshot;
import dev.medallion.lake.query.Database;
import dev.medallion.lake.query.InputsDigest;
import dev.medallion.lake.query.SqlFailure;
import dev.medallion.lake.rows.TableLayout;
import dev.medallion.lake.rows.TableRows;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.SqlTable;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.catalog.Topics;
import dev.medallion.runtime.internal.Retry;
import dev.medallion.schemas.FormatVersion;
import dev.medallion.schemas.Lineage;
import dev.medallion.schemas.MedallionException;
import dev.medallion.schemas.RowSchema;
import dev.medallion.sink.sql.internal.SqlComputation;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The computation of one {@code sql} table from certain versions of its inputs.
 *
 * @param inputs for a test that holds a table, all but that table, whose rows {@link #run} is given
 * @param digest stands for the query and all its inputs
 */
record SqlJob(
    SqlTable table, Map<TableName, TableSnapshot> inputs, String digest, Topics topics, Lake lake) {
  private static final FormatVersion FORMAT = new FormatVersion("sql table's properties", 1);
  private static final String FORMAT_PROPERTY = "medallion.sql.format";

  private static final int ATTEMPTS = 10;

  /** Stands in until the query can be bound, since a Delta table needs a column. */
  private static final RowSchema NO_COLUMNS_YET = RowSchema.of(Lineage.INGESTED_AT);

  /** A table's rows, which need not be published. */
  record Result(TableName table, SqlComputation.Input rows, boolean columnsKnown) {}

  /**
   * Empty until every input exists.
   *
   * @param tested for a test that holds a table, that table's job
   */
  static Optional<SqlJob> of(SqlTable table, @Nullable SqlJob tested, Topics topics, Lake lake) {
    Map<TableName, TableSnapshot> inputs = new LinkedHashMap<>();
    for (TableName name : table.inputs()) {
      if (tested == null || !name.equals(tested.table.name())) {
        Optional<TableSnapshot> snapshot = lake.table(name).snapshot();
        if (snapshot.isEmpty()) {
          return Optional.empty();
        }
        inputs.put(name, snapshot.get());
      }
    }
    String digest = InputsDigest.of(table, inputs.values()) + (tested == null ? "" : tested.digest);
    return Optional.of(new SqlJob(table, inputs, digest, topics, lake));
  }

  boolean isDone() {
    return storedProperties().entrySet().containsAll(wanted().entrySet());
  }

  /** The rows of a job that {@link #isDone}. */
  Result published() {
    TableSnapshot snapshot = target().snapshot().orElseThrow();
    return resultOf(table.name(), snapshot, snapshot.files());
  }

  /** For a job that {@link #isDone}, whose rows need not be computed again for other settings. */
  void applySettings(TableLayout layout) {
    Retry.atOnce(ATTEMPTS)
        .on(CommitConflict.class::isInstance, () -> target().snapshot().map(layout::apply));
  }

  /**
   * Computes the rows, and publishes them if {@code isGood}. If not, a table that does not exist
   * yet is made with no rows.
   */
  void run(Pipeline pipeline, TableLayout layout, List<Result> others, Predicate<Result> isGood) {
    // What another program has set, such as a retention, stays.
    Map<String, String> properties = new HashMap<>(storedProperties());
    properties
        .keySet()
        .removeIf(key -> key.startsWith("medallion.") && !TableProperties.recordsSettings(key));
    properties.putAll(wanted());
    try (Database database = Database.open(pipeline.timezone(), pipeline.limits().sql())) {
      Map<TableName, Result> read = new LinkedHashMap<>();
      inputs.forEach(
          (name, snapshot) ->
              read.put(
                  name,
                  resultOf(
                      name, snapshot, database.filesFor(table.sql().value(), name, snapshot))));
      others.forEach(other -> read.put(other.table, other));
      boolean columnsKnown = read.values().stream().allMatch(Result::columnsKnown);
      if (!columnsKnown) {
        properties.put(TableSnapshot.COLUMNS_KNOWN, "false");
      }
      SqlComputation.Input rows = compute(database, read, columnsKnown);
      if (isGood.test(new Result(table.name(), rows, columnsKnown))) {
        target().replace(rows.schema(), rows.files(), properties, layout::commit);
      } else if (target().snapshot().isEmpty()) {
        properties.remove(InputsDigest.PROPERTY);
        target().replace(rows.schema(), List.of(), properties, layout::commit);
      }
    }
  }

  private SqlComputation.Input compute(
      Database database, Map<TableName, Result> read, boolean columnsKnown) {
    Map<TableName, SqlComputation.Input> files = new LinkedHashMap<>();
    read.forEach((name, input) -> files.put(name, input.rows));
    Path file = database.scratchFile("result.parquet");
    try {
      return new SqlComputation.Input(
          SqlComputation.write(database, table, files, file), List.of(file));
    } catch (SqlFailure e) {
      if (columnsKnown || !e.isUnbound()) {
        throw e;
      }
      return new SqlComputation.Input(NO_COLUMNS_YET, List.of());
    }
  }

  private Result resultOf(TableName name, TableSnapshot snapshot, List<DataFile> needed) {
    List<Path> files =
        needed.stream().map(file -> TableRows.localFile(lake.table(name), snapshot, file)).toList();
    return new Result(
        name, new SqlComputation.Input(snapshot.schema(), files), snapshot.columnsKnown());
  }

  private Map<String, String> wanted() {
    return Map.of(
        Lake.PIPELINE_NAME,
        topics.prefix(),
        FORMAT_PROPERTY,
        Integer.toString(FORMAT.current()),
        TableSnapshot.SQL_GENERATION,
        Integer.toString(topics.generation(table.name())),
        InputsDigest.PROPERTY,
        digest);
  }

  private Map<String, String> storedProperties() {
    Optional<Map<String, String>> stored = target().snapshot().map(TableSnapshot::properties);
    if (stored.isEmpty()) {
      return Map.of();
    }
    if (!topics.prefix().equals(stored.get().get(Lake.PIPELINE_NAME))) {
      throw new MedallionException(
          "%s is not written, because the Delta table at %s is not this pipeline's. Move it away, or rename %1$s."
              .formatted(table.name(), target().location()));
    }
    FORMAT.check(Integer.parseInt(stored.get().getOrDefault(FORMAT_PROPERTY, "0")));
    return stored.get();
  }

  private DeltaTable target() {
    return lake.table(table.name());
  }
}

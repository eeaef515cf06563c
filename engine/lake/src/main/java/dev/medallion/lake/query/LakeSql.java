package dev.medallion.lake.query;

import dev.medallion.lake.DeltaTable;
import dev.medallion.lake.Lake;
import dev.medallion.lake.PastVersion;
import dev.medallion.lake.TableSnapshot;
import dev.medallion.lake.print.Output;
import dev.medallion.lake.print.OutputFormat;
import dev.medallion.lake.print.RowPrinter;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.internal.Retry;
import java.nio.file.Path;
import java.time.Clock;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The commands that answer with SQL over a pipeline's tables. */
public final class LakeSql {
  private static final int TRIES = 3;
  private static final Pattern SHOW_TABLES = Pattern.compile("(?i)\\s*show\\s+tables[\\s;]*");
  private static final String TABLE_LIST =
      """
      select table_schema || '.' || table_name as name from information_schema.tables
      order by list_position(['bronze', 'silver', 'gold', 'meta'], table_schema), table_name""";

  private final Pipeline pipeline;
  private final TableNames names;
  private final @Nullable AsOf asOf;

  public LakeSql(Pipeline pipeline) {
    this(pipeline, null);
  }

  private LakeSql(Pipeline pipeline, @Nullable AsOf asOf) {
    this.pipeline = pipeline;
    this.names = new TableNames(pipeline);
    this.asOf = asOf;
  }

  /** One that reads every table as it was at a time, which is as a user wrote it. */
  public static LakeSql asOf(Pipeline pipeline, String time, Clock clock) {
    return new LakeSql(pipeline, AsOf.parse(time, pipeline.timezone(), clock.instant()));
  }

  /** Starts loading DuckDB on another thread, while the caller reads the pipeline file. */
  @SuppressWarnings("FutureReturnValueIgnored") // A failure is met again by the first real use.
  public static void warmUp() {
    CompletableFuture.runAsync(DriverLoader::driver);
  }

  /** Prints a query's result. Wrong SQL is a {@link PipelineException}. */
  public void query(String sql, OutputFormat format, Output output) {
    String query = SHOW_TABLES.matcher(sql).matches() ? TABLE_LIST : sql;
    with(
        names.neededBy(query),
        query,
        (database, snapshots) -> {
          if (snapshots.isEmpty() && TableNames.readsCatalog(query)) {
            throw names.notWritten("No table has been written yet.");
          }
          try (Rows rows = database.query(query)) {
            if (!rows.columns().isEmpty()) {
              try (RowPrinter printer =
                  RowPrinter.open(format, rows.columns(), pipeline.timezone(), output)) {
                rows.forEach(printer::print);
              }
            }
          }
        });
  }

  /** Prints a line for each column of a table. */
  public void profile(String table, OutputFormat format, Output output) {
    TableName name = names.resolve(table);
    with(
        List.of(name),
        table,
        (database, snapshots) -> {
          List<ColumnProfile> profiles =
              ColumnProfile.of(database, name, written(name, snapshots).schema());
          try (RowPrinter printer =
              RowPrinter.open(format, ColumnProfile.COLUMNS, pipeline.timezone(), output)) {
            profiles.forEach(
                profile ->
                    printer.print(
                        (format == OutputFormat.TABLE ? profile.rounded() : profile).asRow()));
          }
        });
  }

  /** Writes a table to one CSV or Parquet file, whole or not at all, and gives its row count. */
  public long export(String table, Path file) {
    TableName name = names.resolve(table);
    FileExport export = FileExport.to(file);
    AtomicLong rows = new AtomicLong();
    with(
        List.of(name),
        table,
        (database, snapshots) -> {
          rows.set(written(name, snapshots).rows());
          export.write(database, name, rows.get(), pipeline.timezone());
        });
    return rows.get();
  }

  private TableSnapshot written(TableName name, Map<TableName, TableSnapshot> snapshots) {
    TableSnapshot snapshot = snapshots.get(name);
    if (snapshot == null) {
      throw names.notWritten(name + " has not been written yet.");
    }
    return snapshot;
  }

  private void with(
      List<TableName> tables,
      String asked,
      BiConsumer<Database, Map<TableName, TableSnapshot>> work) {
    Map<TableName, TableSnapshot> snapshots = new LinkedHashMap<>();
    Map<TableName, PipelineException> refusals = new LinkedHashMap<>();
    try {
      Retry.atOnce(TRIES)
          .on(
              failure -> failure instanceof SqlFailure sql && sql.isMissingFile(),
              () -> {
                snapshots.clear();
                Lake lake = Lake.open(pipeline);
                for (TableName name : tables) {
                  read(lake.table(name), refusals)
                      .ifPresent(snapshot -> snapshots.put(name, snapshot));
                }
                if (snapshots.isEmpty() && !refusals.isEmpty()) {
                  throw refusals.values().iterator().next();
                }
                try (Database database = Database.open(pipeline.timezone())) {
                  snapshots.forEach(
                      (name, snapshot) ->
                          database.attach(
                              name,
                              lake.table(name),
                              snapshot,
                              database.filesFor(asked, name, snapshot)));
                  work.accept(database, snapshots);
                  return snapshots;
                }
              });
    } catch (SqlFailure e) {
      throw e.isMistake()
          ? names
              .missing(e, asked)
              .map(refusals::get)
              .orElseGet(() -> names.explain(e, snapshots, asked))
          : e;
    }
  }

  /** A refusal is only noted, since a query may name a table that it does not read. */
  private Optional<TableSnapshot> read(
      DeltaTable table, Map<TableName, PipelineException> refusals) {
    if (asOf == null) {
      return table.snapshot();
    }
    PastVersion version = table.versionAt(asOf.time());
    asOf.refusal(table.name(), version).ifPresent(refusal -> refusals.put(table.name(), refusal));
    return version instanceof PastVersion.Found found
        ? Optional.of(found.snapshot())
        : Optional.empty();
  }
}

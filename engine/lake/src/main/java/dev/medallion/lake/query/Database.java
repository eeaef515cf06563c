package dev.medallion.lake.query;

import static java.util.Objects.requireNonNull;

import dev.medallion.lake.DataFile;
import dev.medallion.lake.DeltaTable;
import dev.medallion.lake.TableSnapshot;
import dev.medallion.lake.parquet.StoredType;
import dev.medallion.lake.rows.TableRows;
import dev.medallion.pipeline.BronzeTable.Nested;
import dev.medallion.pipeline.Layer;
import dev.medallion.pipeline.Limits;
import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.storage.internal.TempFolder;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.MedallionException;
import dev.medallion.schemas.RowSchema;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Properties;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** An in-memory DuckDB in the pipeline's zone, for one thread. It fails with {@link SqlFailure}. */
public final class Database implements AutoCloseable {
  private final Connection connection;
  private final TempFolder scratch;
  private final @Nullable QueryGuard guard;
  private int results;

  /** Results have nested values once an attached table has. Until then they have JSON text. */
  private Nested shown = Nested.TEXT;

  private Database(Connection connection, TempFolder scratch, @Nullable QueryGuard guard) {
    this.connection = connection;
    this.scratch = scratch;
    this.guard = guard;
  }

  public static Database open(ZoneId zone) {
    return start(zone, null);
  }

  /** For one run of a {@code sql} table's query. Its time counts from now. */
  public static Database open(ZoneId zone, Limits.Sql limits) {
    return start(zone, limits);
  }

  private static Database start(ZoneId zone, Limits.@Nullable Sql limits) {
    String zoneName = DuckZone.of(zone);
    try {
      TempFolder scratch = TempFolder.create();
      Properties settings = new Properties();
      settings.setProperty("jdbc_stream_results", "true");
      settings.setProperty("temp_directory", scratch.resolve("spill").toString());
      settings.setProperty("autoinstall_known_extensions", "false");
      settings.setProperty("autoload_known_extensions", "false");
      // Extensions would go in a folder below a regular file, which cannot exist. So even an
      // explicit INSTALL fails before it downloads anything.
      Path barrier = Files.createFile(scratch.resolve("no-extensions"));
      settings.setProperty("extension_directory", barrier.resolve("here").toString());
      QueryGuard guard = limits == null ? null : new QueryGuard(limits, barrier);
      Database database =
          new Database(DriverLoader.driver().connect("jdbc:duckdb:", settings), scratch, guard);
      database.setUp(zoneName);
      return database;
    } catch (IOException e) {
      throw new MedallionException(
          "SQL needs a temporary folder (java.io.tmpdir): " + MedallionException.causeOf(e), e);
    } catch (SQLException e) {
      throw new SqlFailure(e);
    }
  }

  private void setUp(String zoneName) {
    try {
      execute(
          "set global TimeZone = %s; set global Calendar = 'gregorian'"
              .formatted(Sql.literal(zoneName)));
      for (Layer layer : EnumSet.complementOf(EnumSet.of(Layer.TESTS))) {
        execute("create schema " + layer);
      }
      if (guard != null) {
        execute(guard.settings());
      }
      execute("set lock_configuration = true");
    } catch (SqlFailure e) {
      close();
      throw e;
    }
  }

  /** Makes a snapshot visible under a table's name, in place of any earlier one. */
  public void attach(TableName name, DeltaTable table, TableSnapshot snapshot) {
    attach(name, table, snapshot, snapshot.files());
  }

  /** The same with only some of its files. */
  void attach(TableName name, DeltaTable table, TableSnapshot snapshot, List<DataFile> files) {
    attach(
        name,
        snapshot.schema(),
        files.stream().map(file -> TableRows.localFile(table, snapshot, file)).toList());
  }

  /** A table's files, without those of partitions from which this SQL can take no row. */
  public List<DataFile> filesFor(String sql, TableName name, TableSnapshot snapshot) {
    return snapshot.partitionColumns().isEmpty()
        ? snapshot.files()
        : new PartitionPruning(connection, snapshot).filesFor(sql, name);
  }

  /** A file may lack a column, which is then null, or hold it in a narrower type. */
  public void attach(TableName name, RowSchema schema, List<Path> files) {
    StringJoiner nulls = new StringJoiner(", ", "select ", " where false");
    StringJoiner columns = new StringJoiner(", ", "map {", "}");
    for (Column column : schema.columns()) {
      shown = column.type().isNested() ? Nested.COLUMNS : shown;
      String type = DuckType.of(StoredType.withStandIns(column.type()));
      String label = Sql.literal(column.name());
      nulls.add("null::" + type + " as " + Sql.name(column.name()));
      columns.add(
          "%s: {name: %s, type: %s, default_value: null}"
              .formatted(label, label, Sql.literal(type)));
    }
    String rows =
        files.isEmpty()
            ? nulls.toString()
            : "from read_parquet([%s], schema = %s, hive_partitioning = false)"
                .formatted(
                    files.stream().map(Sql::file).collect(Collectors.joining(", ")), columns);
    execute("create or replace view " + Sql.name(name) + " as " + rows);
  }

  /** Runs SQL and gives the rows of its last statement. */
  public Rows query(String sql) {
    List<String> statements = Sql.statements(sql);
    if (statements.isEmpty()) {
      throw new PipelineException("The SQL is empty. Try: show tables");
    }
    statements.subList(0, statements.size() - 1).forEach(this::execute);
    String last = statements.get(statements.size() - 1);
    List<ResultColumn> result = describe(last, shown);
    // When the driver streams a result, it reports a failure as the end of the rows. So the result
    // is first written to a file, which reports failures and takes no memory either.
    Path file = scratch.resolve("result-" + results++);
    try {
      copy(ResultColumn.selectShown(result), last, file);
    } catch (SqlFailure e) {
      if (!e.isSyntax()) {
        throw e;
      }
      // EXPLAIN, PRAGMA and the like cannot be a subquery.
      return run(
          last, result.stream().map(c -> new Column(c.name(), ColumnType.STRING)).toList(), 0);
    }
    String rows = "from read_parquet(" + Sql.file(file) + ", hive_partitioning = false)";
    return run(rows, ResultColumn.shownColumns(result), count(rows));
  }

  /** Streams a whole table, whose number of rows is known, in constant memory. */
  Rows scan(TableName table, long rows) {
    List<ResultColumn> result = describe("from " + Sql.name(table), shown);
    return run(
        ResultColumn.selectShown(result) + " from " + Sql.name(table),
        ResultColumn.shownColumns(result),
        rows);
  }

  /** Writes one query's result as a Parquet file, with the types and names that a table allows. */
  public RowSchema writeParquet(String sql, Path file) {
    return writeParquet(sql, file, Nested.TEXT);
  }

  /** The same, with nested values as JSON text or as they are. */
  public RowSchema writeParquet(String sql, Path file, Nested nested) {
    String query = onlyQuery(sql);
    List<ResultColumn> result = describe(query, nested);
    List<String> names = ResultColumn.safeNames(result);
    List<Column> columns = new ArrayList<>();
    StringJoiner values = new StringJoiner(", ");
    for (int i = 0; i < result.size(); i++) {
      DuckType type = result.get(i).type();
      columns.add(new Column(names.get(i), type.stored()));
      values.add(type.toStored("#" + (i + 1)) + " as " + Sql.name(names.get(i)));
    }
    copy("select " + values, query, file);
    return RowSchema.of(columns);
  }

  /** Fails unless the text is one well-formed query. Its tables need not exist. */
  public void checkSyntax(String sql) {
    onlyQuery(sql);
  }

  /** A place for a file that is gone once this is closed. */
  public Path scratchFile(String name) {
    return scratch.resolve(name);
  }

  @Override
  public void close() {
    try (scratch) {
      connection.close();
    } catch (SQLException e) {
      throw new SqlFailure(e);
    }
  }

  private String onlyQuery(String sql) {
    List<String> statements = Sql.statements(sql);
    if (statements.size() == 1) {
      String query = statements.get(0);
      Optional<SqlFailure> asSubquery = syntaxError("from (" + query + "\n)");
      Optional<SqlFailure> alone = syntaxError(query);
      if (alone.isPresent()) {
        throw alone.get();
      }
      if (asSubquery.isEmpty()) {
        return query;
      }
    }
    throw new SqlFailure(new SQLException("Parser Error: expected exactly one SELECT statement"));
  }

  private Optional<SqlFailure> syntaxError(String statement) {
    try {
      describe(statement, Nested.TEXT);
      return Optional.empty();
    } catch (SqlFailure e) {
      return Optional.of(e).filter(SqlFailure::isSyntax);
    }
  }

  /**
   * Writes {@code select}, applied to the user's query, to a Parquet file. The query stands on
   * lines of its own, so that an error quotes only what the user wrote.
   */
  private void copy(String select, String query, Path file) {
    String sql =
        "copy (%s from (\n%s\n)) to %s (format parquet, compression snappy, use_tmp_file false)"
            .formatted(select, query, Sql.literal(file.toString()));
    try (Statement statement = connection.createStatement()) {
      if (guard == null) {
        statement.execute(sql);
      } else {
        guard.execute(statement, sql, file);
      }
    } catch (SQLException e) {
      throw namingLimit(new SqlFailure(e, 1));
    }
  }

  private SqlFailure namingLimit(SqlFailure failure) {
    return guard == null
        ? failure
        : guard.limitBehind(failure).map(failure::overLimit).orElse(failure);
  }

  private long count(String rows) {
    try (Rows count =
        run("select count(*) " + rows, List.of(new Column("n", ColumnType.LONG)), 1)) {
      return (Long) requireNonNull(requireNonNull(count.next())[0]);
    }
  }

  private List<ResultColumn> describe(String query, Nested nested) {
    try (PreparedStatement statement = connection.prepareStatement(query)) {
      ResultSetMetaData result = statement.getMetaData();
      List<ResultColumn> columns = new ArrayList<>();
      for (int i = 1; i <= result.getColumnCount(); i++) {
        columns.add(
            new ResultColumn(
                result.getColumnLabel(i), DuckType.named(result.getColumnTypeName(i), nested)));
      }
      return columns;
    } catch (SQLException e) {
      throw namingLimit(new SqlFailure(e));
    }
  }

  // A statement that fails is closed by the driver.
  private Rows run(String sql, List<Column> columns, long atLeast) {
    try {
      PreparedStatement statement = connection.prepareStatement(sql);
      return statement.execute()
          ? new Rows(columns, statement, statement.getResultSet(), atLeast)
          : new Rows(List.of(), statement, null, 0);
    } catch (SQLException e) {
      throw new SqlFailure(e);
    }
  }

  private void execute(String sql) {
    try (Statement statement = connection.createStatement()) {
      statement.execute(sql);
    } catch (SQLException e) {
      throw namingLimit(new SqlFailure(e));
    }
  }
}

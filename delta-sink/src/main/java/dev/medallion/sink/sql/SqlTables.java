package dev.medallion.sink.sql;

import static java.util.Objects.requireNonNull;

import dev.medallion.lake.Lake;
import dev.medallion.lake.query.Database;
import dev.medallion.lake.query.SqlFailure;
import dev.medallion.lake.rows.TableLayout;
import dev.medallion.lake.status.internal.TestResults;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.SqlTable;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.TableTest;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.Notices;
import dev.medallion.runtime.catalog.Topics;
import dev.medallion.schemas.MedallionException;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Keeps the {@code sql} tables current. What each was computed from is committed with its rows, so
 * a refresh may be repeated or killed at any point.
 */
public final class SqlTables {
  /** A query that has passed a limit would pass it again with the next rows, and as slowly. */
  private static final Duration REST_AFTER_LIMIT = Duration.ofHours(1);

  /** Why a table is not current. It is tried again on other inputs, and not before a time. */
  private record Stop(MedallionException cause, String digest, Instant notBefore) {}

  private final Pipeline pipeline;
  private final Topics topics;
  private final Lake lake;
  private final BiConsumer<TableName, String> errors;
  private final BiConsumer<TableName, String> warnings;
  private final InstantSource clock;
  private final Map<TableName, TableLayout> layouts = new HashMap<>();
  private final Map<TableName, Stop> stops = new ConcurrentHashMap<>();
  private final TestResults results;

  public SqlTables(Deployment deployment, Lake lake) {
    this(
        deployment.pipeline(),
        deployment.topics(),
        lake,
        deployment.clock(),
        (table, message) -> deployment.recordEvent(Notices.Level.ERROR, table, message),
        deployment::warn);
  }

  SqlTables(
      Pipeline pipeline,
      Topics topics,
      Lake lake,
      InstantSource clock,
      BiConsumer<TableName, String> errors,
      BiConsumer<TableName, String> warnings) {
    this.warnings = warnings;
    this.clock = clock;
    this.errors = errors;
    this.pipeline = pipeline;
    this.topics = topics;
    this.lake = lake;
    this.results = new TestResults(pipeline, lake, clock);
  }

  /** Fails on the first query that does not parse. Names are checked once the tables exist. */
  public static void checkSyntax(Pipeline pipeline) {
    List<SqlTable> tables = sqlTables(pipeline);
    if (tables.isEmpty()) {
      return;
    }
    try (Database database = Database.open(pipeline.timezone())) {
      for (SqlTable table : tables) {
        try {
          database.checkSyntax(table.sql().value());
        } catch (SqlFailure e) {
          throw new PipelineException(explain(pipeline, table, e));
        }
      }
    }
  }

  /**
   * Recomputes each table that is out of date, after those that it reads. One that fails holds up
   * only those that read it.
   *
   * @throws MedallionException with a line for each table that has failed, once the others are
   *     done. It is a {@link PipelineException} for as long as a query is wrong
   */
  public synchronized void refresh() {
    Map<TableName, MedallionException> failed = new LinkedHashMap<>();
    Set<TableName> seen = new HashSet<>();
    sqlTables(pipeline).forEach(table -> refreshAfterItsInputs(table, seen, failed));
    if (!failed.isEmpty()) {
      String message =
          failed.values().stream().map(Throwable::getMessage).collect(Collectors.joining("\n"));
      throw failed.values().stream().anyMatch(PipelineException.class::isInstance)
          ? new PipelineException(message)
          : new MedallionException(message, failed.values().iterator().next());
    }
  }

  /** Why the query of a test could not be run at the last refresh, if it could not. */
  public Optional<String> problem(TableName query) {
    return Optional.ofNullable(stops.get(query)).map(stop -> stop.cause().getMessage());
  }

  private static List<SqlTable> sqlTables(Pipeline pipeline) {
    return pipeline.tablesAndTests().stream()
        .filter(SqlTable.class::isInstance)
        .map(SqlTable.class::cast)
        .toList();
  }

  /** The inputs of the tests that hold a table come before it too. Those tests run with it. */
  private void refreshAfterItsInputs(
      SqlTable table, Set<TableName> seen, Map<TableName, MedallionException> failed) {
    if (!seen.add(table.name())
        || pipeline.testOf(table.name()).filter(TableTest::holds).isPresent()) {
      return;
    }
    for (SqlTable reader : Stream.concat(Stream.of(table), guardsOf(table)).toList()) {
      for (TableName input : reader.inputs()) {
        if (pipeline.table(input) instanceof SqlTable above) {
          refreshAfterItsInputs(above, seen, failed);
        }
      }
    }
    if (!pipeline.withAllAndTestsBelow(failed.keySet()).contains(table.name())) {
      try {
        SqlJob.of(table, null, topics, lake).ifPresent(this::refresh);
      } catch (MedallionException e) {
        failed.put(table.name(), e);
      }
    }
  }

  private void refresh(SqlJob job) {
    TableName name = job.table().name();
    List<Optional<SqlJob>> tests =
        guardsOf(job.table()).map(test -> SqlJob.of(test, job, topics, lake)).toList();
    if (tests.contains(Optional.<SqlJob>empty()) || isHeldFromAbove(name)) {
      return;
    }
    List<SqlJob> due =
        tests.stream().map(Optional::orElseThrow).filter(test -> !test.isDone()).toList();
    due.forEach(this::failIfStopped);
    Predicate<SqlJob.Result> passes =
        rows -> {
          due.forEach(test -> run(test, List.of(rows), found -> true));
          return !failsItsOwnTests(name);
        };
    if (job.isDone()) {
      job.applySettings(layoutOf(name));
      due.forEach(test -> run(test, List.of(job.published()), found -> true));
    } else if (!due.isEmpty() || !failsItsOwnTests(name)) {
      run(job, List.of(), passes);
    }
  }

  private TableLayout layoutOf(TableName table) {
    return layouts.computeIfAbsent(
        table,
        name ->
            TableLayout.of(pipeline, lake.table(name), message -> warnings.accept(name, message)));
  }

  /** The queries of the table's own tests with {@code else: hold}. */
  private Stream<SqlTable> guardsOf(SqlTable table) {
    return pipeline.testsHolding(table.name()).stream()
        .filter(test -> test.table().equals(table.name()))
        .flatMap(test -> Stream.ofNullable((SqlTable) test.query()));
  }

  private boolean failsItsOwnTests(TableName table) {
    return pipeline.testsHolding(table).stream()
        .anyMatch(
            test ->
                test.table().equals(table) && test.query() != null && results.of(test).failed());
  }

  /** Its held inputs stay as they are by themselves, but it may have others. */
  private boolean isHeldFromAbove(TableName table) {
    return pipeline.testsHolding(table).stream()
            .anyMatch(test -> !test.table().equals(table) && results.of(test).failed())
        && lake.table(table).snapshot().isPresent();
  }

  private void failIfStopped(SqlJob job) {
    Stop known = stops.get(job.table().name());
    if (known != null
        && (known.digest().equals(job.digest()) || clock.instant().isBefore(known.notBefore()))) {
      throw known.cause();
    }
  }

  private void run(SqlJob job, List<SqlJob.Result> others, Predicate<SqlJob.Result> isGood) {
    SqlTable table = job.table();
    failIfStopped(job);
    Stop known = stops.get(table.name());
    try {
      job.run(pipeline, layoutOf(table.name()), others, isGood);
      stops.remove(table.name());
    } catch (SqlFailure e) {
      if (!e.isMistake() && !e.isOverLimit()) {
        throw new MedallionException("Could not compute " + table.name() + ": " + e.message(), e);
      }
      Stop stop = stop(table, e, job.digest());
      String message = requireNonNull(stop.cause().getMessage());
      stops.put(table.name(), stop);
      if (known == null || !message.equals(known.cause().getMessage())) {
        errors.accept(table.name(), message);
      }
      throw stop.cause();
    }
  }

  private Stop stop(SqlTable table, SqlFailure failure, String digest) {
    if (failure.isMistake()) {
      return new Stop(
          new PipelineException(explain(pipeline, table, failure)), digest, Instant.MIN);
    }
    String message =
        "%s: %s has stopped, and stays as it was. %s"
            .formatted(table.sql().place(), table.name(), failure.message());
    return new Stop(
        new MedallionException(message, failure), digest, clock.instant().plus(REST_AFTER_LIMIT));
  }

  private static String explain(Pipeline pipeline, SqlTable table, SqlFailure failure) {
    return "%s: the sql of %s is wrong. %s"
        .formatted(table.sql().place(), pipeline.describe(table.name()), failure.message());
  }
}

package dev.medallion.cli.run.internal.erase;

import dev.medallion.cli.run.internal.places.OldCopies;
import dev.medallion.lake.DeltaTable;
import dev.medallion.lake.HistoryPurge;
import dev.medallion.lake.Lake;
import dev.medallion.lake.status.LeftBehind;
import dev.medallion.pipeline.Layer;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.TableDefinition;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.Notices;
import dev.medallion.runtime.catalog.Catalog;
import dev.medallion.runtime.internal.amendments.DroppedKey;
import dev.medallion.runtime.internal.amendments.Erasures;
import dev.medallion.runtime.meta.MetaTables;
import dev.medallion.schemas.MedallionException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Ends an erasure once its tables have been rebuilt: deletes all that still holds their old rows.
 */
public final class Purge {
  private final Deployment deployment;
  private final Pipeline pipeline;
  private final Lake lake;
  private final Erasures.Unfinished unfinished;
  private final List<String> failures = new ArrayList<>();

  public Purge(Deployment deployment, Erasures.Unfinished unfinished) {
    this.deployment = deployment;
    this.pipeline = deployment.pipeline();
    this.lake = Lake.open(pipeline);
    this.unfinished = unfinished;
  }

  /**
   * @param exports brings the exports of some tables in line, and gives a message for each that
   *     fails
   * @param local deletes what the state folder holds
   * @return a message for each place that may still hold erased rows. With none, the erasure is
   *     finished
   */
  public List<String> run(Function<Collection<TableName>, List<String>> exports, Runnable local) {
    List<TableName> tables = tables();
    exports.apply(tables).forEach(this::failed);
    // An earlier query of a test may have read any table, so the history of every test goes.
    Stream<TableName> tests =
        pipeline.tests().stream()
            .flatMap(test -> Stream.ofNullable(test.query()))
            .map(TableDefinition::name);
    Stream.concat(Stream.concat(tables.stream(), tests), MetaTables.inTheLake())
        .forEach(table -> attempt(() -> purge(table)));
    attempt(() -> OldCopies.of(deployment).warning().ifPresent(this::failed));
    attempt(this::requireOldTopicsGone);
    attempt(local);
    if (failures.isEmpty()) {
      String message = summary();
      deployment.recordEvent(Notices.Level.INFO, null, message);
      deployment.amend(all -> all.withErasures(all.erasures().finished()), Set.of());
      deployment.notices().tell(Notices.Level.INFO, message);
    }
    return failures;
  }

  private List<TableName> tables() {
    List<TableName> tables = new ArrayList<>();
    unfinished.tables().stream()
        .sorted()
        .flatMap(stored -> deployment.topics().catalog().storedAs(stored).stream())
        .filter(key -> !DroppedKey.is(key) && !Catalog.isTest(key))
        .forEach(
            key ->
                pipeline
                    .find(key)
                    .ifPresentOrElse(
                        table -> tables.add(table.name()),
                        () -> failed(LeftBehind.warning(pipeline, key))));
    return tables;
  }

  private void purge(TableName name) {
    DeltaTable table = lake.table(name);
    if (table
        .snapshot()
        .filter(
            now -> name.layer() != Layer.META && now.isBefore(deployment.topics().generation(name)))
        .isPresent()) {
      throw new MedallionException(
          pipeline.describe(name)
              + " could not be rebuilt, so it still has its old rows."
              + " If a table has stopped, mend that first: \"medallion status\" says why."
              + (pipeline.testsHolding(name).isEmpty()
                  ? ""
                  : " If a test holds it, mend the data or set that test to \"else: fail\".")
              + " If it reads a column that only the erased rows had,"
              + " declare that under the source's schema, and replay the source.");
    }
    HistoryPurge.purge(table);
  }

  private void requireOldTopicsGone() {
    Set<String> left = new TreeSet<>(deployment.topics().retired());
    left.retainAll(deployment.cluster().topicIds().keySet());
    if (!left.isEmpty()) {
      throw new MedallionException(
          "These topics stay until every table has been rebuilt: " + String.join(", ", left) + ".");
    }
  }

  private String summary() {
    String sources =
        new TreeMap<>(unfinished.rows())
            .entrySet().stream()
                .map(source -> source.getValue() + " of " + source.getKey())
                .collect(Collectors.joining(", "));
    long rows = unfinished.rows().values().stream().mapToLong(Long::longValue).sum();
    return "Erased %d %s%s. Rows that match are dropped from now on."
        .formatted(rows, rows == 1 ? "row" : "rows", sources.isEmpty() ? "" : ": " + sources);
  }

  private void attempt(Runnable step) {
    try {
      step.run();
    } catch (MedallionException e) {
      failed(MedallionException.causeOf(e));
    }
  }

  private void failed(String place) {
    failures.add("The erasure is not finished, and the next run goes on with it. " + place);
  }
}

package dev.medallion.silver;

import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.SilverTable;
import dev.medallion.pipeline.TableDefinition;
import dev.medallion.pipeline.expression.ExpressionCompiler;
import dev.medallion.pipeline.file.PipelineFile;
import dev.medallion.runtime.catalog.Topics;
import dev.medallion.runtime.stream.TablePlan;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.Lineage;
import dev.medallion.schemas.RowSchema;
import dev.medallion.schemas.wire.Change;
import dev.medallion.schemas.wire.Envelope;
import dev.medallion.testing.BatchModel;
import dev.medallion.testing.PipelineDriver;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Runs silver tables over rows written as text: values between commas, and nothing for null. */
final class Silver implements AutoCloseable {
  static final long DAY = 86_400_000_000L;

  final PipelineDriver driver;
  private final Path folder;
  private final int partitions;
  private final Map<String, Long> arrivals = new HashMap<>();
  private long scan;
  private long ingestedAt;

  private Silver(PipelineDriver driver, Path folder, int partitions) {
    this.driver = driver;
    this.folder = folder;
    this.partitions = partitions;
  }

  /** The tables of a {@code silver} section, which may read bronze.a and bronze.b. */
  static Silver simulated(Path folder, int partitions, long seed, String tables) {
    Pipeline pipeline = pipeline(folder, partitions, tables);
    return new Silver(
        PipelineDriver.simulated(pipeline, folder, seed, Silver::plan), folder, partitions);
  }

  static Silver of(Path folder, String tables) {
    return simulated(folder, 1, 1, tables);
  }

  static Silver onTopologies(Path folder, String tables) {
    Pipeline pipeline = pipeline(folder, 1, tables);
    return new Silver(PipelineDriver.onTopologies(pipeline, folder, Silver::plan), folder, 1);
  }

  /** Sets the day on which the next files are ingested. */
  Silver onDay(int day) {
    ingestedAt = day * DAY;
    return this;
  }

  /** Adds a file to a bronze table, in a scan of its own. Columns are written "id long, n int". */
  Silver land(String table, String columns, String... rows) {
    List<Column> all = new ArrayList<>();
    for (String column : columns.split(", ", -1)) {
      String[] parts = column.split(" ", -1);
      all.add(new Column(parts[0], ColumnType.parse(parts[1]).orElseThrow()));
    }
    int width = all.size();
    all.addAll(Lineage.COLUMNS);
    scan++;
    for (int number = 0; number < rows.length; number++) {
      String[] texts = rows[number].split(",", -1);
      Object[] values = new Object[all.size()];
      for (int i = 0; i < width; i++) {
        values[i] = texts[i].isEmpty() ? null : parse(texts[i], all.get(i).type());
      }
      values[width] = scan + ".csv";
      values[width + 1] = number + 1L;
      values[width + 2] = ingestedAt;
      Envelope envelope = new Envelope(Change.INSERT, scan, arrivals.merge(table, 1L, Long::sum));
      driver.feed("bronze." + table, RowSchema.of(all), envelope, values);
    }
    return this;
  }

  /** Adds a file to bronze.a and runs. */
  Silver load(String columns, String... rows) {
    land("a", columns, rows).driver.run();
    return this;
  }

  Silver keepOldRows(String tables) {
    driver.restart(pipeline(folder, partitions, tables));
    return this;
  }

  /** The same for a change that only version 1 of the catalog allowed. */
  Silver keepOldRowsUnchecked(String tables) {
    driver.restartUnchecked(pipeline(folder, partitions, tables));
    return this;
  }

  /** Keeps old rows from a catalog of version 1. */
  Silver upgrade(String tables) {
    driver.upgrade(pipeline(folder, partitions, tables));
    return this;
  }

  /** Some columns of the rows that a table holds, sorted. */
  List<String> rows(String table, String columns) {
    return driver.rows(table).stream().map(row -> BatchModel.text(row, columns)).sorted().toList();
  }

  /** Some columns of silver.t. */
  List<String> rows(String columns) {
    return rows("silver.t", columns);
  }

  /** The kind of change and the first column of each record of a table. */
  List<String> records(String table) {
    return driver.records(table).stream()
        .map(row -> row.envelope().change().label() + " " + row.values()[0])
        .toList();
  }

  List<String> columns(String table) {
    return driver.schema(table).orElseThrow().columns().stream().map(Column::toString).toList();
  }

  Map<String, Long> counts() {
    return driver.counts("silver.t");
  }

  String stopReason() {
    return driver.stopReason("silver.t").orElse("not stopped");
  }

  @Override
  public void close() {
    driver.close();
  }

  private static Object parse(String text, ColumnType type) {
    return ExpressionCompiler.cast(ColumnType.STRING, type, ZoneOffset.UTC).apply(text);
  }

  private static Pipeline pipeline(Path folder, int partitions, String tables) {
    String yaml =
        """
        name: test
        lake: lake
        kafka: {partitions: %d}
        bronze: {a: {path: a}, b: {path: b}}
        silver:
        %s"""
            .formatted(partitions, tables.indent(2));
    return PipelineFile.parse(yaml, folder.resolve("pipeline.yaml"));
  }

  private static TablePlan plan(TableDefinition table, Pipeline pipeline, Topics topics) {
    return table instanceof SilverTable silver
        ? SilverService.plan(silver, pipeline, topics)
        : null;
  }
}

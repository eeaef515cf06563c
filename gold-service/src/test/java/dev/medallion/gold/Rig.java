package dev.medallion.gold;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.pipeline.GoldTable;
import dev.medallion.pipeline.Layer;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.file.PipelineFile;
import dev.medallion.runtime.meta.Counters;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.RowSchema;
import dev.medallion.schemas.ValueText;
import dev.medallion.schemas.wire.Change;
import dev.medallion.schemas.wire.Envelope;
import dev.medallion.testing.PipelineDriver;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One gold table, gold.g, over silver tables that a test writes to itself. */
final class Rig implements AutoCloseable {
  private static final String INPUTS =
      """
      name: test
      lake: lake
      kafka: {partitions: %d}
      bronze:
        raw: {path: landing}
      silver:
        events: {from: bronze.raw}
        rows: {from: bronze.raw, latest: {key: [id]}}
        both: {from: [bronze.raw, silver.events]}
        places: {from: bronze.raw, latest: {key: [code]}}
        lands: {from: bronze.raw, latest: {key: [land]}}
      gold:
        g:
      """;

  final PipelineDriver driver;
  private final int partitions;
  private final Path folder;
  private long scan = 1;
  private long arrival;

  /** On one partition it runs the real topology, and on several a simulation with crashes. */
  Rig(Path folder, int partitions, String definition) {
    this.partitions = partitions;
    this.folder = folder;
    PipelineDriver.Planner planner =
        (table, pipeline, topics) ->
            table instanceof GoldTable gold ? GoldService.plan(gold, pipeline, topics) : null;
    this.driver =
        partitions == 1
            ? PipelineDriver.onTopologies(parse(definition), folder, planner)
            : PipelineDriver.simulated(parse(definition), folder, definition.hashCode(), planner);
  }

  static RowSchema schema(String columns) {
    return RowSchema.of(
        Stream.of(columns.split(", "))
            .map(column -> column.split(" ", 2))
            .map(words -> new Column(words[0], ColumnType.parse(words[1]).orElse(ColumnType.VOID)))
            .toList());
  }

  /** An hour of a day in January 2024. */
  static long at(int day, int hour) {
    return ValueText.micros(LocalDateTime.of(2024, 1, day, hour, 0).toInstant(ZoneOffset.UTC));
  }

  void insert(String table, RowSchema schema, @Nullable Object... values) {
    feed(table, schema, Change.INSERT, values);
  }

  void delete(String table, RowSchema schema, @Nullable Object... values) {
    feed(table, schema, Change.DELETE, values);
  }

  /** The first value picks the partition. */
  void feed(String table, RowSchema schema, Change change, @Nullable Object... values) {
    TableName name = new TableName(Layer.SILVER, table);
    String topic = driver.topics().of(name);
    int partition =
        Math.floorMod(Objects.hashCode(values[0]), driver.topics().partitions(name).size());
    Envelope envelope = new Envelope(change, scan, arrival++);
    driver.feedTopic(
        topic, partition, driver.schemas().register(topic, schema).encode(envelope, values));
  }

  void nextScan() {
    scan++;
  }

  void backToScan(long earlier) {
    scan = earlier;
  }

  void redefine(String definition) {
    driver.restart(parse(definition));
  }

  /** Runs, checks that the account adds up, and gives gold.g's rows with "|" between values. */
  List<String> rows() {
    return rows("gold.g");
  }

  List<String> rows(String table) {
    driver.run();
    Map<String, Long> counts = driver.counts(table);
    long explained =
        Stream.of(Counters.OUT, Counters.FILTERED, Counters.QUARANTINED)
            .mapToLong(counter -> counts.getOrDefault(counter, 0L))
            .sum();
    assertThat(counts.getOrDefault(Counters.IN, 0L)).isEqualTo(explained);
    List<Column> columns = driver.schema(table).map(RowSchema::columns).orElse(List.of());
    return driver.rows(table).stream()
        .map(
            row ->
                columns.stream()
                    .map(column -> text(row.get(column.name()), column.type()))
                    .collect(Collectors.joining("|")))
        .toList();
  }

  /** One column of meta.quarantine. */
  List<String> quarantine(String column) {
    return driver.rows("meta.quarantine").stream()
        .map(row -> String.valueOf(row.get(column)))
        .toList();
  }

  String columns() {
    return driver.schema("gold.g").orElseThrow().columns().stream()
        .map(Column::toString)
        .collect(Collectors.joining(", "));
  }

  @Override
  public void close() {
    driver.close();
  }

  private Pipeline parse(String definition) {
    return PipelineFile.parse(
        INPUTS.formatted(partitions) + definition.indent(4).replace("    <", "  "),
        folder.resolve("pipeline.yaml"));
  }

  /** A time is shortened to its day of the month. */
  private static String text(@Nullable Object value, ColumnType type) {
    return value instanceof Long micros && type.equals(ColumnType.TIMESTAMP)
        ? "day " + ValueText.instant(micros).atZone(ZoneOffset.UTC).getDayOfMonth()
        : Objects.toString(value, "");
  }
}

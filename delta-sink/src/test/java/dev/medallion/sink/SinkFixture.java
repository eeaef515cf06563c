package dev.medallion.sink;

import dev.medallion.lake.DeltaTable;
import dev.medallion.lake.Lake;
import dev.medallion.lake.TableSnapshot;
import dev.medallion.lake.rows.TableRows;
import dev.medallion.pipeline.Layer;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.file.PipelineFile;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.catalog.Revision;
import dev.medallion.runtime.kafka.Waiting;
import dev.medallion.runtime.meta.MetaTables;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.RowSchema;
import dev.medallion.schemas.wire.Change;
import dev.medallion.schemas.wire.Envelope;
import dev.medallion.testing.TestCluster;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;

/** A pipeline on the shared broker whose topics the test fills itself. */
final class SinkFixture implements AutoCloseable {
  static final TableName BRONZE = new TableName(Layer.BRONZE, "items");
  static final TableName SILVER = new TableName(Layer.SILVER, "items");
  static final RowSchema ITEMS =
      RowSchema.of(new Column("id", ColumnType.LONG), new Column("name", ColumnType.STRING));
  private static final AtomicInteger NAMES = new AtomicInteger();

  final List<String> notices = new CopyOnWriteArrayList<>();
  final Pipeline pipeline;
  Deployment deployment;
  private final List<DeltaSink> sinks = new ArrayList<>();
  private final KafkaProducer<byte[], byte[]> producer;

  SinkFixture(Path folder) {
    this(folder, "UTC");
  }

  SinkFixture(Path folder, String timezone) {
    String name = "sink" + NAMES.incrementAndGet();
    pipeline =
        PipelineFile.parse(
            """
            name: %s
            lake: my lake
            timezone: %s
            kafka: {partitions: 2}
            bronze:
              items: {path: landing, schema: {id: long}}
            silver:
              items:
                from: bronze.items
                expect: {positive: id > 0, named: {check: name is not null, else: warn}}
                latest: {key: [id]}
            """
                .formatted(name, timezone),
            folder.resolve("pipeline.yaml"));
    deployment = deploy(Revision.STRICT);
    producer = deployment.cluster().producer(Map.of("transactional.id", name));
    producer.initTransactions();
  }

  void replay(TableName table) {
    deployment = deploy(new Revision(Set.of(table), false));
  }

  DeltaSink start(DeltaSink.Mode mode) {
    DeltaSink sink = newSink();
    sink.start(mode);
    return sink;
  }

  /** It has fewer threads than tables, so that its workers must sleep and take turns. */
  DeltaSink newSink() {
    DeltaSink sink = new DeltaSink(deployment, Lake.open(pipeline), Duration.ofMillis(300), 1);
    sinks.add(sink);
    return sink;
  }

  void runOnce() {
    try (DeltaSink sink = start(DeltaSink.Mode.ONCE)) {
      sink.flush(List.of(BRONZE, SILVER));
      sink.flush(MetaTables.ALL);
    }
  }

  ProducerRecord<byte[], byte[]> item(TableName table, Change change, long id, String name) {
    String topic = deployment.topics().of(table);
    byte[] value =
        deployment
            .schemas()
            .register(topic, ITEMS)
            .encode(Envelope.PLAIN.as(change), new Object[] {id, name});
    return new ProducerRecord<>(
        topic, (int) id % deployment.topics().partitions(table).size(), null, value);
  }

  void insert(TableName table, long id, String name) {
    send(List.of(item(table, Change.INSERT, id, name)));
  }

  void send(List<ProducerRecord<byte[], byte[]>> records) {
    begin(records);
    producer.commitTransaction();
  }

  void sendAndAbort(List<ProducerRecord<byte[], byte[]>> records) {
    begin(records);
    producer.abortTransaction();
  }

  DeltaTable table(TableName name) {
    return Lake.open(pipeline).table(name);
  }

  /** Each row as its values joined by a bar. */
  List<String> rows(TableName name) {
    DeltaTable table = table(name);
    return table.snapshot().stream()
        .flatMap(snapshot -> TableRows.of(table, snapshot).stream())
        .map(row -> Arrays.stream(row).map(String::valueOf).collect(Collectors.joining("|")))
        .toList();
  }

  void awaitRows(TableName name, int count) {
    Waiting.until(
        name + " to have " + count + " rows",
        Duration.ofSeconds(30),
        () -> table(name).snapshot().map(TableSnapshot::rows).orElse(0L) == count);
  }

  @Override
  public void close() {
    sinks.forEach(DeltaSink::close);
    producer.close(Duration.ZERO);
  }

  private void begin(List<ProducerRecord<byte[], byte[]>> records) {
    producer.beginTransaction();
    List<Future<?>> sent = records.stream().<Future<?>>map(producer::send).toList();
    producer.flush();
    sent.forEach(each -> deployment.cluster().await("send", each));
  }

  private Deployment deploy(Revision revision) {
    return TestCluster.shared()
        .deploy(pipeline, revision, (level, message) -> notices.add(message));
  }
}

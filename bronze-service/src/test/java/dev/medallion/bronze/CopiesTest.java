package dev.medallion.bronze;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.pipeline.BronzeTable;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.file.PipelineFile;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.host.Backlog;
import dev.medallion.runtime.host.Copy;
import dev.medallion.runtime.host.TableKeeper;
import dev.medallion.runtime.kafka.Waiting;
import dev.medallion.runtime.stream.TablePlan;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.text.RawColumn;
import dev.medallion.schemas.text.RawLayout;
import dev.medallion.schemas.text.Spelling;
import dev.medallion.schemas.wire.Change;
import dev.medallion.schemas.wire.Envelope;
import dev.medallion.schemas.wire.RowCodec;
import dev.medallion.testing.TestCluster;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.stream.LongStream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Two copies of the service on a real broker. */
class CopiesTest {
  private static final int ROWS = 6000;

  private final TestCluster kafka = TestCluster.shared();
  @TempDir Path folder;
  private volatile Duration later = Duration.ZERO;

  @Test
  void copiesShareASourceInItsOrderAndHaveMoreThreadsOnlyForItsBacklog() {
    Pipeline pipeline =
        PipelineFile.parse(
            "{name: shared, kafka: {partitions: 2}, bronze: {items: {path: in}}}",
            folder.resolve("p.yaml"));
    Deployment deployment = onMovableClock(kafka.deploy(pipeline, (level, message) -> {}));
    BronzeTable table = pipeline.source("items");
    TablePlan plan = BronzeService.plan(table, pipeline, deployment.topics());
    try (TableKeeper first = new TableKeeper(deployment, plan, new Copy("a", folder.resolve("a")));
        TableKeeper second =
            new TableKeeper(deployment, plan, new Copy("b", folder.resolve("b")))) {
      List<TableKeeper> copies = List.of(first, second);
      tendUntil(
          copies, () -> copies.stream().allMatch(copy -> copy.isIdle() && copy.progress() > 0));
      assertThat(addedThreads()).isZero();

      publish(deployment, deployment.topics().raw(table.name()));
      try (Backlog backlog = new Backlog(deployment, table.name())) {
        tendUntil(copies, backlog::isCommitted);
      }

      assertThat(kafka.rows("shared.bronze.items"))
          .map(row -> row.get("_source_row"))
          .isEqualTo(LongStream.rangeClosed(1, ROWS).boxed().toList());
      assertThat(addedThreads()).isPositive();

      tendUntil(
          copies,
          () -> {
            later = later.plusMinutes(6);
            return addedThreads() == 0;
          });
    }
  }

  private Deployment onMovableClock(Deployment usual) {
    InstantSource time = () -> Instant.now().plus(later);
    return new Deployment(
        usual.pipeline(),
        usual.cluster(),
        usual.topics(),
        usual.schemas(),
        usual.notices(),
        usual.meters(),
        time.withZone(ZoneOffset.UTC));
  }

  private void publish(Deployment deployment, String raw) {
    RawColumn text =
        new RawColumn(
            "text", ColumnType.STRING, ColumnType.STRING, RawColumn.Origin.FIELD, Spelling.UNKNOWN);
    RowCodec codec = deployment.schemas().register(raw, new RawLayout(List.of(text)).toSchema());
    try (KafkaProducer<byte[], byte[]> producer =
        kafka.cluster().producer(Map.of("transactional.id", raw))) {
      producer.initTransactions();
      producer.beginTransaction();
      for (long row = 1; row <= ROWS; row++) {
        Object[] values = {"word ".repeat(500), "a.csv", row, 0L};
        var unused =
            producer.send(
                new ProducerRecord<>(
                    raw, codec.encode(new Envelope(Change.INSERT, 1, row), values)));
      }
      producer.commitTransaction();
    }
  }

  private static void tendUntil(List<TableKeeper> copies, BooleanSupplier done) {
    Waiting.until(
        "the copies",
        Duration.ofSeconds(90),
        () -> {
          copies.forEach(TableKeeper::tend);
          assertThat(copies).allMatch(copy -> copy.fault().isEmpty());
          return done.getAsBoolean();
        });
  }

  private static long addedThreads() {
    return Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> thread.getName().matches("shared\\.bronze\\.items-.*-StreamThread-[2-9]"))
        .count();
  }
}

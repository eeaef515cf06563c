package dev.medallion.conformance.reliability;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.conformance.LongForm;
import dev.medallion.conformance.Product;
import dev.medallion.embedded.EmbeddedBroker;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.SqlTable;
import dev.medallion.pipeline.TableDefinition;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.file.PipelineFile;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.catalog.Revision;
import dev.medallion.runtime.kafka.Cluster;
import dev.medallion.runtime.kafka.TopicReader;
import dev.medallion.runtime.kafka.TopicRegistry;
import dev.medallion.runtime.kafka.Waiting;
import dev.medallion.runtime.progress.Cut;
import dev.medallion.runtime.progress.WholeScans;
import dev.medallion.runtime.progress.internal.ProgressLog;
import dev.medallion.runtime.progress.internal.ScanTracker;
import dev.medallion.runtime.progress.internal.Upstream;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.Row;
import dev.medallion.schemas.wire.RowCodec;
import dev.medallion.sink.DeltaSink;
import dev.medallion.testing.TestCluster;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the running product says of whole scans, against the rows on its topics. */
class WholeScansIT {
  /** A diamond with a second source and a silent one. A row's id is its number in its source. */
  private static final String PIPELINE =
      """
      name: scans
      kafka: {bootstrap: "%s", partitions: 2}
      bronze:
        orders: {path: landing/orders, schema: {id: long}}
        returns: {path: landing/returns, schema: {id: long}}
        silent: {path: landing/silent, schema: {id: long}}
      silver:
        odd: {from: bronze.orders, dedup: [id], where: id %% 2 = 1}
        even: {from: bronze.orders, where: id %% 2 = 0}
        credits: {from: bronze.returns, columns: {id: 0 - id}}
        merged:
          from: [silver.odd, silver.even, silver.credits, bronze.silent]
          latest: {key: [id]}
          changes: true
      gold:
        totals: {from: silver.merged, group_by: {bucket: id %% 5}, measures: {total: sum(abs(id))}}
      """;

  private static final String TWO_TABLES =
      """
      name: scans
      kafka: {bootstrap: "%s", partitions: 4, properties: {batch.size: 8000000}}
      bronze:
        orders: {path: landing/orders, schema: {id: long}}
      silver:
        orders: {from: bronze.orders, dedup: [id]}
      """;

  private static final int KILLS = LongForm.choose(2, 6);
  private static final Duration PATIENCE = Duration.ofMinutes(2);

  @TempDir Path folder;
  private final Map<String, Long> rowsBySource = new HashMap<>();

  @Test
  void everyCutHoldsExactlyItsScansThroughKillsAndAReplay() throws Exception {
    try (TestCluster kafka = new TestCluster()) {
      Files.writeString(folder.resolve("pipeline.yaml"), PIPELINE.formatted(kafka.bootstrap()));
      for (String source : List.of("orders", "returns", "silent")) {
        Files.createDirectories(folder.resolve("landing").resolve(source));
      }
      Product product = Product.warm(folder, Map.of());
      Deployment first = kafka.deploy(pipeline(), (level, message) -> {});
      Random random = new Random(1);

      for (int kill = 0; kill < KILLS; kill++) {
        Process run = product.start(folder.resolve("run.log"), "run");
        try {
          addFile("orders", 2000);
          awaitAllInGold(first);
          // One row goes by only one side of the diamond. The other hears of it while idle.
          addFile("orders", 1);
          awaitAllInGold(first);
          long before = reports(first);
          for (int file = 0; file < 6; file++) {
            addFile(random.nextBoolean() ? "orders" : "returns", 1 + random.nextInt(2000));
          }
          long killAt = before + 1 + random.nextInt(6);
          Waiting.until("a scan to be on its way", PATIENCE, () -> reports(first) >= killAt);
        } finally {
          run.destroyForcibly().waitFor();
        }
      }
      product.succeed("run", "--once");

      assertThat(checkedCuts(first, "gold.totals", "total")).hasSizeGreaterThan(2 * KILLS);
      checkedCuts(first, "silver.merged", "id");
      checkedCuts(first, "silver.merged_changes", "id");
      assertLakeHasAllScans(first);

      product.succeed("replay", "--from", "bronze");
      Deployment replayed = kafka.deploy(pipeline(), (level, message) -> {});
      assertThat(checkedCuts(replayed, "gold.totals", "total")).isNotEmpty();
      assertLakeHasAllScans(replayed);
    }
  }

  /** Its rows pass between tasks in large messages, which several tasks put in the same batches. */
  @Test
  void scanOfManyRowsHasACut() throws Exception {
    try (TestCluster kafka = new TestCluster()) {
      Files.writeString(folder.resolve("pipeline.yaml"), TWO_TABLES.formatted(kafka.bootstrap()));
      Files.createDirectories(folder.resolve("landing/orders"));
      // So many that the task which sends the first message does not also send the last.
      addFile("orders", 115_000);

      Product.warm(folder, Map.of()).succeed("run", "--once");

      Deployment deployment = kafka.deploy(pipeline(), (level, message) -> {});
      assertThat(checkedCuts(deployment, "silver.orders", "id"))
          .anyMatch(
              cut -> hasAll(deployment, pipeline().named("silver.orders").name(), cut.scans()));
    }
  }

  @ParameterizedTest(name = "silver upgraded by itself first: {0}")
  @ValueSource(booleans = {false, true})
  void pipelineOfTheFirstFormatsGetsItsScansWithNoNewRowAndNoReplay(boolean staged)
      throws Exception {
    ReleasedArchive.unpack("formats-1.zip", folder);
    for (String source : List.of("accounts", "regions")) {
      Path file = folder.resolve("landing").resolve(source).resolve("1.csv");
      rowsBySource.put("bronze." + source, Files.readAllLines(file).size() - 1L);
    }

    Product product = Product.warm(folder, Map.of());
    if (staged) {
      product.succeed("run", "--once", "--only", "silver");
    }
    product.succeed("run", "--once");

    try (EmbeddedBroker broker = EmbeddedBroker.start(folder.resolve(".medallion/kafka"));
        Cluster cluster = new Cluster(broker.bootstrap(), Map.of());
        TopicRegistry registry = new TopicRegistry(cluster)) {
      assertLakeHasAllScans(
          Deployment.open(pipeline(), cluster, registry, Revision.STRICT, (level, message) -> {}));
    }
  }

  private Pipeline pipeline() {
    return PipelineFile.load(folder.resolve("pipeline.yaml"));
  }

  /** The names sort in the order of the ids, which is then also their order of arrival. */
  private void addFile(String source, int rows) throws IOException {
    long last = rowsBySource.merge("bronze." + source, (long) rows, Long::sum);
    Path file =
        Files.writeString(
            folder.resolve("next.csv"),
            LongStream.rangeClosed(last - rows + 1, last)
                .mapToObj(Long::toString)
                .collect(Collectors.joining("\n", "id\n", "\n")));
    Files.move(file, folder.resolve("landing/%s/%09d.csv".formatted(source, last)));
  }

  private static long reports(Deployment deployment) {
    TopicPartition progress = new TopicPartition(deployment.topics().progress(), 0);
    return deployment.cluster().ends(List.of(progress)).get(progress);
  }

  private void awaitAllInGold(Deployment deployment) {
    TableName gold = deployment.pipeline().named("gold.totals").name();
    ProgressLog log = new ProgressLog();
    try (ScanTracker tracker = tracker(deployment, log, gold);
        TopicReader reader =
            new TopicReader(deployment.cluster(), deployment.topics().progress())) {
      Waiting.until(
          "every scan to reach gold",
          PATIENCE,
          () -> {
            reader.catchUp(record -> log.accept(record.key(), record.value()));
            return tracker
                .latestCut()
                .filter(cut -> hasAll(deployment, gold, cut.scans()))
                .isPresent();
          });
    }
  }

  /** With no other service running, so the run that has ended must have reported everything. */
  private void assertLakeHasAllScans(Deployment deployment) {
    try (DeltaSink sink = new DeltaSink(deployment)) {
      sink.start(DeltaSink.Mode.ONCE);
      for (TableDefinition table : deployment.pipeline().tables()) {
        if (!(table instanceof SqlTable)) {
          Waiting.until(
              "the sink to know that " + table.name() + " has every scan",
              Duration.ofSeconds(30),
              () -> hasAll(deployment, table.name(), sink.wholeScans(table.name())));
        }
      }
    }
  }

  private boolean hasAll(Deployment deployment, TableName table, WholeScans scans) {
    return scans.exact()
        && deployment.topics().sources(table).stream()
            .allMatch(
                source -> scans.of(source).arrivals() == rowsBySource.getOrDefault(source, 0L));
  }

  /** Every cut that a table has had. At each, the column adds up to the ids of the cut's scans. */
  private static Set<Cut> checkedCuts(Deployment deployment, String table, String column) {
    Set<Cut> cuts = new LinkedHashSet<>();
    ProgressLog log = new ProgressLog();
    try (ScanTracker tracker = tracker(deployment, log, deployment.pipeline().named(table).name());
        TopicReader reader =
            new TopicReader(deployment.cluster(), deployment.topics().progress())) {
      reader.catchUp(
          record -> {
            log.accept(record.key(), record.value());
            tracker.latestCut().ifPresent(cuts::add);
          });
    }
    for (Cut cut : cuts) {
      long ids =
          cut.scans().bySource().values().stream()
              .mapToLong(end -> end.arrivals() * (end.arrivals() + 1) / 2)
              .sum();
      assertThat(sumAt(deployment, cut, column)).as("%s at %s", table, cut).isEqualTo(ids);
    }
    return cuts;
  }

  private static ScanTracker tracker(Deployment deployment, ProgressLog log, TableName table) {
    return new ScanTracker(log, Upstream.of(deployment.topics(), table), () -> {});
  }

  private static long sumAt(Deployment deployment, Cut cut, String column) {
    LongAdder sum = new LongAdder();
    for (Map.Entry<TopicPartition, Long> end : cut.offsets().entrySet()) {
      try (TopicReader reader = new TopicReader(deployment.cluster(), end.getKey())) {
        reader.catchUp(
            record -> {
              if (record.offset() < end.getValue()) {
                RowCodec codec = deployment.schemas().codec(AvroInput.schemaId(record.value()));
                Row row = codec.decode(record.value());
                long value = ((Number) row.values()[codec.schema().indexOf(column)]).longValue();
                sum.add(row.envelope().change().sign() * Math.abs(value));
              }
            });
      }
    }
    return sum.sum();
  }
}

package dev.medallion.watcher;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.medallion.pipeline.Layer;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.kafka.Cluster;
import dev.medallion.runtime.progress.ScanEnd;
import dev.medallion.runtime.progress.internal.ScanReport;
import dev.medallion.schemas.wire.Envelope;
import dev.medallion.watcher.FileWatcher.Outcome;
import dev.medallion.watcher.ledger.Ledger;
import dev.medallion.watcher.ledger.Publisher;
import dev.medallion.watcher.ledger.Transactions;
import dev.medallion.watcher.read.Packed;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FaultTest {
  /** Enough wide rows for two chunks. */
  private static final int ROWS = 400;

  private static final String LARGE =
      IntStream.rangeClosed(1, ROWS)
          .mapToObj(id -> id + "," + "x".repeat(100_000) + "\n")
          .collect(Collectors.joining("", "id,filler\n", ""));

  @TempDir Path folder;

  private interface Mishap {
    void happen(FileWatcher watcher) throws IOException;
  }

  @Test
  void halfLoadedFileIsFinishedFirstInTheScanThatBeganIt() throws IOException {
    Landing landing = new Landing(folder, "items: {path: in}");
    Path older = landing.write("older.csv", "id,filler\n0,y\n");
    landing.write("in/large.csv", LARGE);
    stopAfterFirstChunk(landing);
    assertThat(landing.envelopes("items")).hasSizeBetween(1, ROWS - 1);
    assertThat(landing.files()).isEmpty();
    Files.move(older, folder.resolve("in/older.csv"));

    landing.loadOnce();

    List<String> ids = IntStream.rangeClosed(1, ROWS).mapToObj(id -> id + " " + id).toList();
    assertThat(landing.rows("items", "id", "_source_row"))
        .isEqualTo(Stream.concat(ids.stream(), Stream.of("0 1")).toList());
    List<Envelope> envelopes = landing.envelopes("items");
    assertThat(envelopes).extracting(Envelope::scan).containsOnly(envelopes.get(0).scan());
    assertThat(envelopes.get(ROWS).arrival()).isEqualTo(ROWS + 1);
    assertThat(landing.files()).containsExactly("large.csv loaded 400", "older.csv loaded 1");
  }

  @Test
  void halfLoadedArchiveGoesOnInTheMemberThatItHadReached() throws IOException {
    Landing landing = new Landing(folder, "items: {path: in}");
    landing.write("in/a.zip", Packed.zip("a.csv", "id\n0\n", "b.csv", LARGE, "c.csv", "id\n7\n"));
    stopAfterFirstChunk(landing);
    assertThat(landing.files()).isEmpty();

    landing.loadOnce();

    assertThat(landing.rows("items", "_source_file", "_source_row", "id"))
        .hasSize(ROWS + 2)
        .doesNotHaveDuplicates()
        .endsWith("a.zip/b.csv 400 400", "a.zip/c.csv 1 7");
  }

  @Test
  void scanIsNotReportedWhileAFileIsHalfLoaded() throws IOException {
    Landing landing = new Landing(folder, "items: {path: in}");
    landing.write("in/large.csv", LARGE);
    stopAfterFirstChunk(landing);
    String progress = landing.deployment().topics().progress();
    TableName items = new TableName(Layer.BRONZE, "items");

    // As a restarted watcher does when it cannot reach the source.
    try (Transactions transactions = new Transactions(landing.deployment(), items)) {
      Ledger ledger = Ledger.read(landing.deployment(), List.of(items)).get(items);
      new Publisher(landing.deployment(), items, transactions, ledger, "test").suspendScan();
    }
    assertThat(landing.kafka.records(progress)).isEmpty();

    landing.loadOnce();
    var rows = landing.kafka.records(landing.rawTopic("items"));
    assertThat(landing.kafka.records(progress))
        .extracting(record -> ScanReport.decode(record.value()))
        .containsExactly(
            ScanReport.ofSource(
                items,
                new ScanEnd(landing.envelopes("items").get(ROWS - 1).scan(), ROWS),
                new TopicPartition(landing.rawTopic("items"), 0),
                ScanReport.offsetAfter(rows.get(ROWS - 1).offset())));
  }

  @Test
  void scanThatACrashCutShortIsReportedOnlyOnceItsSourceHasBeenListed() {
    Landing landing = new Landing(folder, "items: {path: in}");
    String progress = landing.deployment().topics().progress();
    TableName items = new TableName(Layer.BRONZE, "items");

    try (Transactions transactions = new Transactions(landing.deployment(), items)) {
      Ledger ledger = Ledger.read(landing.deployment(), List.of(items)).get(items);
      Publisher crashed = new Publisher(landing.deployment(), items, transactions, ledger, "one");
      crashed.beginScan(() -> 7);
      crashed.commitSource();

      Publisher next = new Publisher(landing.deployment(), items, transactions, ledger, "two");
      next.suspendScan();
      assertThat(landing.kafka.records(progress)).isEmpty();

      next.endScan();
      assertThat(landing.kafka.records(progress)).hasSize(1);
    }
  }

  @Test
  void halfLoadedFileThatVanishesIsReportedAndFinishedWhenPutBack() throws IOException {
    Landing landing = new Landing(folder, "items: {path: in}");
    Path large = landing.write("in/large.csv", LARGE);
    stopAfterFirstChunk(landing);
    Files.move(large, folder.resolve("away.csv"));

    assertThat(landing.loadOnce().changed()).isEqualTo(1);
    assertThat(landing.notices).singleElement().asString().contains("Put it back");

    Files.move(folder.resolve("away.csv"), large);
    landing.loadOnce();
    assertThat(landing.envelopes("items")).hasSize(ROWS);
    assertThat(landing.files()).containsExactly("large.csv loaded 400");
  }

  @Test
  void rowsOfAFileThatIsRewrittenWhileReadAreNeverCommitted() throws IOException {
    Landing landing = new Landing(folder, "items: {path: in}");
    landing.write("in/large.csv", LARGE);

    Outcome outcome =
        afterFirstChunk(landing, watcher -> landing.write("in/large.csv", LARGE.replace('x', 'z')));

    assertThat(outcome.changed()).isEqualTo(1);
    assertThat(landing.rows("items", "filler"))
        .hasSize((int) outcome.rows())
        .allMatch(filler -> !filler.contains("z"));
    assertThat(landing.files()).containsExactly("large.csv changed " + outcome.rows());
  }

  @Test
  void transactionThatAKilledWatcherLeftOpenIsAborted() throws Exception {
    Landing landing = new Landing(folder, "items: {path: in}");
    landing.write("in/a.csv", "id\n1\n");
    String raw = landing.rawTopic("items");
    KafkaProducer<byte[], byte[]> killed =
        landing
            .kafka
            .cluster()
            .producer(Map.of(ProducerConfig.TRANSACTIONAL_ID_CONFIG, raw + "-watcher"));
    killed.initTransactions();
    killed.beginTransaction();
    killed.send(new ProducerRecord<>(raw, new byte[] {1})).get();
    killed.send(ledgerRecord(landing, "file:items:a.csv", new byte[] {1})).get();
    killed.close(Duration.ZERO);

    landing.loadOnce();

    assertThat(landing.rows("items", "id")).containsExactly("1");
  }

  @Test
  void singleRunClaimsItsSourcesAgainWhenTheBrokerTimesTheClaimsOut() throws IOException {
    Landing landing = new Landing(folder, "items: {path: items}, shops: {path: shops}");
    landing.write("items/a.csv", "id\n1\n");
    landing.write("shops/b.csv", "id\n2\n");

    try (Cluster stalling = new Cluster(landing.kafka.bootstrap(), FirstCommitStall.PROPERTIES);
        FileWatcher watcher = watcher(landing, stalling, InstantSource.system())) {
      assertThat(watcher.loadOnce().rows()).isEqualTo(2);
    }

    assertThat(FirstCommitStall.TIMED_OUT)
        .contains(landing.rawTopic("items") + "-watcher", landing.rawTopic("shops") + "-watcher");
    assertThat(landing.rows("items", "id")).containsExactly("1");
    assertThat(landing.rows("shops", "id")).containsExactly("2");
  }

  /** The watcher first reads the clock to number its scan, after it fences and before it claims. */
  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void watcherThatIsFencedBeforeItsClaimLeavesTheSourcesToTheNewerOne(boolean once)
      throws IOException {
    Landing landing = new Landing(folder, "items: {path: items}, shops: {path: shops}");
    landing.write("items/a.csv", "id\n1\n");
    landing.write("shops/b.csv", "id\n2\n");
    AtomicBoolean overtaken = new AtomicBoolean();
    InstantSource clock =
        () -> {
          if (!overtaken.getAndSet(true)) {
            landing.loadOnce();
          }
          return Instant.now();
        };

    try (FileWatcher older = watcher(landing, landing.kafka.cluster(), clock)) {
      assertThat(CompletableFuture.runAsync(once ? older::loadOnce : older::runUntilClosed))
          .failsWithin(Duration.ofMinutes(1))
          .withThrowableThat()
          .withMessageContaining("Another file-watcher has taken over");
    }

    assertThat(landing.rows("items", "id")).containsExactly("1");
    assertThat(landing.rows("shops", "id")).containsExactly("2");
  }

  @Test
  void ledgerOfANewerReleaseIsRefused() throws Exception {
    Landing landing = new Landing(folder, "items: {path: in}");
    try (KafkaProducer<byte[], byte[]> newer = landing.kafka.cluster().producer(Map.of())) {
      newer.send(ledgerRecord(landing, "source:items:", new byte[] {99})).get();
    }

    assertThatThrownBy(landing::loadOnce).hasMessageContaining("ledger has format version 99");
  }

  private static ProducerRecord<byte[], byte[]> ledgerRecord(
      Landing landing, String key, byte[] value) {
    return new ProducerRecord<>(landing.deployment().topics().ledger(), key.getBytes(UTF_8), value);
  }

  private static void stopAfterFirstChunk(Landing landing) {
    assertThatThrownBy(() -> afterFirstChunk(landing, FileWatcher::close))
        .hasMessageContaining("Stopped");
  }

  /** The watcher reads the clock at the start of each chunk, which is where this steps in. */
  private static Outcome afterFirstChunk(Landing landing, Mishap mishap) {
    AtomicReference<FileWatcher> pending = new AtomicReference<>();
    InstantSource clock =
        () -> {
          FileWatcher watcher = pending.get();
          if (watcher != null && watcher.outcome().rows() > 0) {
            pending.set(null);
            try {
              mishap.happen(watcher);
            } catch (IOException e) {
              throw new UncheckedIOException(e);
            }
          }
          return Instant.now();
        };
    try (FileWatcher watcher = watcher(landing, landing.kafka.cluster(), clock)) {
      pending.set(watcher);
      return watcher.loadOnce();
    }
  }

  private static FileWatcher watcher(Landing landing, Cluster cluster, InstantSource clock) {
    Deployment usual = landing.deployment();
    return new FileWatcher(
        new Deployment(
            usual.pipeline(),
            cluster,
            usual.topics(),
            usual.schemas(),
            usual.notices(),
            usual.meters(),
            clock.withZone(ZoneOffset.UTC)));
  }
}

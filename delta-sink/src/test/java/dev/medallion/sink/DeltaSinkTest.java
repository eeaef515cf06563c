package dev.medallion.sink;

import static dev.medallion.sink.SinkFixture.BRONZE;
import static dev.medallion.sink.SinkFixture.ITEMS;
import static dev.medallion.sink.SinkFixture.SILVER;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.medallion.lake.TableSnapshot;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.Meters;
import dev.medallion.runtime.catalog.Topics;
import dev.medallion.runtime.kafka.Cluster;
import dev.medallion.runtime.kafka.Waiting;
import dev.medallion.runtime.meta.MetaRecords;
import dev.medallion.runtime.meta.MetaTables;
import dev.medallion.runtime.meta.Quarantined;
import dev.medallion.runtime.provision.StoppedServices;
import dev.medallion.runtime.storage.Folders;
import dev.medallion.schemas.MedallionException;
import dev.medallion.schemas.wire.Change;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DeltaSinkTest {
  @TempDir Path folder;
  private SinkFixture f;

  @BeforeAll
  static void warmUp() {
    DeltaSink.warmUp();
  }

  @BeforeEach
  void deploy() {
    f = new SinkFixture(folder);
  }

  @AfterEach
  void close() {
    f.close();
  }

  private List<Long> versions() {
    return Stream.concat(Stream.of(BRONZE, SILVER), MetaTables.ALL.stream())
        .map(name -> f.table(name).snapshot().orElseThrow().version())
        .toList();
  }

  @Test
  void everyTableExistsWithNoRowsAndTakesItsColumnsWhenTheyCome() {
    f.runOnce();
    TableSnapshot empty = f.table(BRONZE).snapshot().orElseThrow();
    assertThat(empty.schema().names())
        .containsExactly("id", "_rescued_data", "_source_file", "_source_row", "_ingested_at");
    assertThat(empty.columnsKnown()).isFalse();
    assertThat(f.rows(MetaTables.EXPECTATIONS))
        .containsExactly("silver.items|positive|quarantine|0|0", "silver.items|named|warn|0|0");

    f.deployment.schemas().register(f.deployment.topics().of(SILVER), ITEMS);
    f.insert(BRONZE, 1, "a");
    f.runOnce();
    assertThat(f.rows(BRONZE)).containsExactly("1|a");
    assertThat(f.table(SILVER).snapshot().orElseThrow().schema()).isEqualTo(ITEMS);
    assertThat(versions()).containsExactly(1L, 1L, 0L, 0L, 0L, 0L, 0L);
  }

  @Test
  void nextRunResumesFromTheTableAndAnIdleOneCommitsNothing() {
    f.insert(SILVER, 1, "a");
    f.insert(SILVER, 2, "b");
    f.runOnce();
    f.sendAndAbort(List.of(f.item(SILVER, Change.INSERT, 3, "aborted")));
    f.send(
        List.of(
            f.item(SILVER, Change.UPDATE_PREIMAGE, 1, "a"),
            f.item(SILVER, Change.UPDATE_POSTIMAGE, 1, "c")));
    f.runOnce();
    List<Long> before = versions();
    f.runOnce();

    assertThat(f.rows(SILVER)).containsExactlyInAnyOrder("1|c", "2|b");
    assertThat(versions()).isEqualTo(before);
    assertThat(f.deployment.meters().total(SILVER, Meters.ROWS_WRITTEN)).isEqualTo(4);
  }

  @Test
  void sleepingTablePassesAbortedRecords() {
    DeltaSink sink = f.start(DeltaSink.Mode.ONCE);
    sink.flush(List.of(BRONZE, SILVER));
    f.sendAndAbort(List.of(f.item(BRONZE, Change.INSERT, 1, "aborted")));
    TopicPartition partition = f.deployment.topics().partitions(BRONZE).get(0);

    // The record has offset 0, and its transaction's marker offset 1.
    Waiting.until(
        "the sink to pass them",
        Duration.ofSeconds(15),
        () -> sink.written().getOrDefault(partition, 0L) == 2);
    assertThat(f.rows(BRONZE)).isEmpty();
  }

  @Test
  void twoRunningSinksNeverDoubleARow() {
    List<TableName> commits = new CopyOnWriteArrayList<>();
    List<DeltaSink> sinks =
        List.of(f.start(DeltaSink.Mode.CONTINUOUS), f.start(DeltaSink.Mode.CONTINUOUS));
    sinks.forEach(sink -> sink.onCommit(commits::add));
    for (int id = 1; id <= 12; id++) {
      f.insert(SILVER, id, "a");
      f.awaitRows(SILVER, id);
    }
    sinks.forEach(sink -> sink.flush(List.of(SILVER)));

    assertThat(f.rows(SILVER)).hasSize(12).doesNotHaveDuplicates();
    assertThat(commits).contains(SILVER);
    assertThat(f.notices).isEmpty();
  }

  @Test
  void copiesDivideTheTablesAndOneTakesOverWhenTheOtherLeaves() {
    DeltaSink first = f.newSink();
    DeltaSink second = f.newSink();
    first.startAsCopy("first");
    f.insert(SILVER, 1, "a");
    f.awaitRows(SILVER, 1);
    second.startAsCopy("second");
    Waiting.until("a share", Duration.ofSeconds(30), () -> !shareOf(second).isEmpty());
    f.insert(BRONZE, 1, "a");
    f.insert(SILVER, 2, "b");
    f.awaitRows(BRONZE, 1);
    f.awaitRows(SILVER, 2);

    assertThat(shareOf(first)).isNotEmpty().doesNotContainAnyElementsOf(shareOf(second));
    assertThat(first.written().keySet()).doesNotContainAnyElementsOf(second.written().keySet());

    first.close();
    f.insert(BRONZE, 2, "b");
    f.insert(SILVER, 3, "c");
    f.awaitRows(BRONZE, 2);
    f.awaitRows(SILVER, 3);
    assertThat(f.rows(SILVER)).containsExactlyInAnyOrder("1|a", "2|b", "3|c");
    assertThat(f.notices)
        .isNotEmpty()
        .allMatch(notice -> notice.startsWith("This copy of delta-sink writes"));
  }

  @Test
  void commandThatNeedsStoppedServicesWaitsForACopy() throws Exception {
    DeltaSink copy = f.newSink();
    copy.startAsCopy("only");
    Waiting.until("a share", Duration.ofSeconds(30), () -> copy.share().isPresent());
    CompletableFuture<Void> stopped =
        CompletableFuture.runAsync(
            () -> StoppedServices.require(f.deployment.cluster(), f.deployment.topics()));

    assertThatThrownBy(() -> stopped.get(500, TimeUnit.MILLISECONDS))
        .isInstanceOf(TimeoutException.class);
    copy.close();
    stopped.join();
  }

  @Test
  void copySeesInTheLakeThatAnothersReplayIsSwappedIn() {
    f.runOnce();
    f.replay(SILVER);
    DeltaSink first = f.newSink();
    DeltaSink second = f.newSink();
    first.startAsCopy("first");
    second.startAsCopy("second");
    Waiting.until(
        "both shares",
        Duration.ofSeconds(30),
        () -> !shareOf(first).isEmpty() && !shareOf(second).isEmpty());
    DeltaSink owner = shareOf(first).contains(SILVER) ? first : second;
    DeltaSink other = owner == first ? second : first;

    other.flush(List.of(SILVER));
    assertThat(other.rebuilding()).contains(SILVER);
    owner.flush(List.of(SILVER));
    assertThat(other.rebuilding()).doesNotContain(SILVER);
  }

  @Test
  void copyThatCannotJoinTheGroupWritesEveryTable() {
    DeltaSink sink = f.newSink();
    sink.startAsCopy("no name that Kafka allows");
    f.insert(SILVER, 1, "a");
    f.awaitRows(SILVER, 1);

    assertThat(f.notices).singleElement().asString().contains(".delta-sink", "writes every table");
  }

  private static Set<TableName> shareOf(DeltaSink copy) {
    return copy.share().orElse(Set.of());
  }

  @Test
  void replayShowsOldRowsUntilTheFlushAndForgetsTheOldCounts() {
    f.insert(SILVER, 1, "old");
    MetaRecords meta = f.deployment.metaRecords();
    f.send(
        List.of(
            meta.count(SILVER, "passed:positive", 5),
            meta.count(BRONZE, "in", 2),
            meta.count(BRONZE, "in", 3),
            meta.count(BRONZE, "sample:[]", 1),
            meta.count(BRONZE, "sample:[]", -1),
            meta.quarantine(
                SILVER, Change.INSERT, new Quarantined("positive", "{}", null, null, null))));
    f.runOnce();
    assertThat(f.rows(MetaTables.QUARANTINE)).hasSize(1);
    DeltaSink outdated = f.start(DeltaSink.Mode.ONCE);
    f.replay(SILVER);
    f.insert(SILVER, 2, "new");
    f.send(List.of(f.deployment.metaRecords().count(SILVER, "failed:named", 1)));
    DeltaSink sink = f.start(DeltaSink.Mode.CONTINUOUS);
    sink.flush(List.of(BRONZE));

    assertThat(sink.rebuilding())
        .containsExactly(SILVER, MetaTables.QUARANTINE, MetaTables.COUNTS, MetaTables.EXPECTATIONS);
    assertThat(f.rows(SILVER)).containsExactly("1|old");
    sink.flush(sink.rebuilding());
    assertThat(sink.rebuilding()).isEmpty();
    assertThat(f.rows(SILVER)).containsExactly("2|new");
    assertThat(f.rows(MetaTables.QUARANTINE)).isEmpty();
    assertThat(f.rows(MetaTables.COUNTS))
        .containsExactly("bronze.items|in|5", "silver.items|failed:named|1");
    assertThat(f.rows(MetaTables.EXPECTATIONS))
        .containsExactly("silver.items|positive|quarantine|0|0", "silver.items|named|warn|0|1");
    assertThatThrownBy(() -> outdated.flush(List.of(SILVER)))
        .hasMessageContaining("has been replayed since this sink started");
  }

  @Test
  void corruptRecordsAreQuarantinedOnceEvenWhenTheirTableIsRebuilt() throws IOException {
    Topics topics = f.deployment.topics();
    byte[] junk = "junk".getBytes(UTF_8);
    f.send(
        List.of(
            new ProducerRecord<>(topics.of(BRONZE), junk),
            new ProducerRecord<>(topics.of(BRONZE), null),
            new ProducerRecord<>(topics.of(MetaTables.COUNTS), junk),
            new ProducerRecord<>(topics.of(MetaTables.QUARANTINE), junk),
            f.item(BRONZE, Change.INSERT, 1, "a")));
    f.runOnce();
    assertThat(f.rows(MetaTables.QUARANTINE)).hasSize(4);
    Folders.delete(folder.resolve("my lake/bronze"));
    f.runOnce();

    assertThat(f.rows(BRONZE)).containsExactly("1|a");
    assertThat(f.rows(MetaTables.QUARANTINE))
        .hasSize(4)
        .anyMatch(row -> row.startsWith("bronze.items|corrupt_record|{\"base64\":\"anVuaw==\"}"));
  }

  @Test
  void unwritableTableHoldsUpNoOtherAndRecovers() throws IOException {
    DeltaSink sink = f.start(DeltaSink.Mode.ONCE);
    Path obstacle =
        Files.createFile(Files.createDirectories(folder.resolve("my lake")).resolve("bronze"));
    f.insert(BRONZE, 1, "a");
    f.insert(SILVER, 1, "a");

    assertThatThrownBy(() -> sink.flush(List.of(BRONZE, SILVER)))
        .hasMessageContaining("bronze.items at " + obstacle)
        .hasMessageContaining("Gave up");
    assertThat(sink.trouble()).isPresent();
    assertThat(f.rows(SILVER)).containsExactly("1|a");
    Files.delete(obstacle);
    sink.flush(List.of(BRONZE));
    assertThat(f.rows(BRONZE)).containsExactly("1|a");
    assertThat(sink.trouble()).isEmpty();
  }

  @Test
  void errorInATablesThreadIsReportedOnceAndInOneLine() throws Exception {
    DeltaSink sink = f.start(DeltaSink.Mode.ONCE);
    CompletableFuture<MedallionException> crash = new CompletableFuture<>();
    sink.onCrash(crash::complete);
    sink.onCommit(
        table -> {
          throw new OutOfMemoryError("Java heap space");
        });
    f.insert(BRONZE, 1, "a");
    String line =
        "Medallion ran out of memory while writing bronze.items. No row is lost."
            + " Give it more, as with MEDALLION_JAVA_OPTS=-Xmx4g.";

    assertThatThrownBy(() -> sink.flush(List.of(BRONZE))).hasMessage(line);
    assertThat(crash.getNow(null)).hasMessage(line);
    assertThat(f.notices).isEmpty();
  }

  @Test
  void onlyTablesThatNeverLoseARowAreMarkedAsGrowing() {
    f.runOnce();

    assertThat(f.table(BRONZE).snapshot().orElseThrow().properties())
        .containsKey(TableSnapshot.ONLY_GROWS);
    assertThat(f.table(SILVER).snapshot().orElseThrow().properties())
        .doesNotContainKey(TableSnapshot.ONLY_GROWS);
  }

  @Test
  void lakeOfOtherTopicsIsRefused() {
    f.runOnce();
    try (SinkFixture other = new SinkFixture(folder)) {
      assertThatThrownBy(other::runOnce)
          .hasMessageContaining("Restore the state folder")
          .hasMessageContaining("reset --yes");
    }
  }

  @Test
  void tableOfAnotherWriterIsRefused() {
    f.table(BRONZE).replace(ITEMS, List.of(), Map.of());

    assertThatThrownBy(f::runOnce)
        .hasMessageContaining("a Delta table that this pipeline did not make");
  }

  @Test
  void lostOffsetsStopTheSink() {
    f.insert(BRONZE, 1, "a");
    Cluster cluster = f.deployment.cluster();
    TopicPartition partition = f.deployment.topics().partitions(BRONZE).get(0);
    cluster.await(
        "trim",
        cluster.admin().deleteRecords(Map.of(partition, RecordsToDelete.beforeOffset(1))).all());

    assertThatThrownBy(f::runOnce)
        .hasMessageContaining("from offset 0")
        .hasMessageContaining("replay --table bronze.items");
  }
}

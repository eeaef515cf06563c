package dev.medallion.runtime.host;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.rocksdb.ColumnFamilyDescriptor;
import org.rocksdb.ColumnFamilyHandle;
import org.rocksdb.Options;
import org.rocksdb.RocksDB;

class RocksStoreTest {
  private static final TopicPartition CHANGELOG = new TopicPartition("t-state-changelog", 0);

  @TempDir Path root;
  private final List<RocksStore> opened = new ArrayList<>();
  private final List<Runnable> timers = new ArrayList<>();
  private Clock clock = Clock.systemUTC();

  @AfterEach
  void closeAll() {
    opened.forEach(RocksStore::close);
  }

  @Test
  void cleanCloseKeepsTheLastCommit() {
    RocksStore store = open();
    commit(store, "a", 7);
    store.close();
    clock = Clock.offset(clock, Duration.ofDays(2));

    assertHolds(open(), 7L, "a");
  }

  @Test
  void abortedTransactionLeavesNothing() {
    RocksStore store = open();
    commit(store, "a", 7);
    store.close();
    store.open(root.resolve("task"));
    store.delete(bytes("a"));
    store.put(bytes("b"), bytes("b"));
    store.close();

    assertHolds(open(), 7L, "a");
  }

  @Test
  void commitIsRefusedUnlessKafkaHasCommitted() {
    RocksStore store = open();
    commit(store, "a", 7);
    timers.remove(0).run();
    store.followTransaction(() -> true);

    assertThatThrownBy(() -> commit(store, "b", 8)).hasMessageContaining("the last one failed");
    store.close();

    assertHolds(open(), 7L, "a");
  }

  @Test
  void largeStoreKilledInALargeTransactionGoesBackToItsSavedCommitEveryTime() {
    RocksStore store = open();
    fill(store, 17);
    commit(store, "a", 7);
    commit(store, "b", 8);
    store.delete(bytes("a"));
    fill(store, 70);

    RocksStore restarted = afterKill(store);
    assertHolds(restarted, 7L, "a");

    restarted.delete(bytes("a"));
    fill(restarted, 70);
    assertHolds(afterKill(restarted), 7L, "a");
  }

  @Test
  void smallStoreKilledInALargeTransactionStartsEmpty() {
    RocksStore store = open();
    commit(store, "a", 7);
    timers.remove(0).run();
    store.put(bytes("b"), bytes("b"));
    fill(store, 70);

    assertHolds(afterKill(store), null);
  }

  @Test
  void timerWithinATransactionSavesOnlyItsCommit() {
    RocksStore store = open();
    commit(store, "a", 7);
    store.put(bytes("b"), bytes("b"));
    timers.remove(0).run();
    commit(store, "c", 9);
    commit(store, "d", 10);

    assertHolds(afterKill(store), 9L, "a", "b", "c");
  }

  @Test
  void storeThatMayHaveMissedADeletionStartsEmpty() {
    RocksStore store = open();
    commit(store, "a", 7);
    timers.remove(0).run();
    store.delete(bytes("a"));
    store.commit(Map.of(CHANGELOG, 8L));
    clock = Clock.offset(clock, Duration.ofDays(2));

    assertHolds(afterKill(store), null);
  }

  @Test
  void damagedDatabaseGivesWayToItsCheckpoint() throws IOException {
    RocksStore store = open();
    fill(store, 2);
    commit(store, "a", 7);
    store.close();
    Files.writeString(root.resolve("task/rocksdb/state/CURRENT"), "nonsense");

    assertHolds(open(), 7L, "a");
  }

  @Test
  void scansStayWithinTheirRange() {
    RocksStore store = open();
    Stream.of("a", "b", "c", "d").forEach(key -> commit(store, key, 1));
    List<String> seen = new ArrayList<>();

    store.scan(bytes("b"), bytes("d"), (key, value) -> seen.add(new String(key, UTF_8)));
    store.scanBackward(bytes(""), bytes("c"), (key, value) -> seen.add(new String(key, UTF_8)));

    assertThat(seen).containsExactly("b", "c", "b", "a");
  }

  @ParameterizedTest
  @CsvSource({"0, 7, a", "1, ,"})
  void storeOfKafkaStreamsIsAdoptedIfItWasClosed(byte status, Long offset, String key)
      throws Exception {
    RocksLibrary.load();
    Path folder = Files.createDirectories(root.resolve("task/rocksdb/state"));
    try (Options options = new Options().setCreateIfMissing(true);
        RocksDB old = RocksDB.open(options, folder.toString())) {
      ColumnFamilyHandle offsets =
          old.createColumnFamily(new ColumnFamilyDescriptor(bytes("offsets")));
      old.put(bytes("a"), bytes("a"));
      old.put(offsets, bytes("status"), new byte[] {0, 0, 0, 0, 0, 0, 0, status});
      old.put(offsets, bytes(CHANGELOG.toString()), new byte[] {0, 0, 0, 0, 0, 0, 0, 7});
    }

    open().close();

    assertHolds(open(), offset, Stream.ofNullable(key).toArray(String[]::new));
  }

  private RocksStore open() {
    RocksStore store = new RocksStore("state", clock, timers::add);
    opened.add(store);
    store.open(root.resolve("task"));
    return store;
  }

  /** Closing within a transaction leaves on disk just what a kill does. */
  private RocksStore afterKill(RocksStore store) {
    store.put(bytes("uncommitted"), bytes(""));
    store.close();
    return open();
  }

  private static void commit(RocksStore store, String key, long offset) {
    store.put(bytes(key), bytes(key));
    store.commit(Map.of(CHANGELOG, offset));
  }

  /** Past 64 MiB, RocksDB cannot have kept it all in memory. */
  private static void fill(RocksStore store, int mebibytes) {
    byte[] value = new byte[1 << 20];
    new Random(1).nextBytes(value);
    for (int i = 0; i < mebibytes; i++) {
      store.put(bytes("z" + i), value);
    }
  }

  private static void assertHolds(RocksStore store, Long offset, String... keys) {
    List<String> found = new ArrayList<>();
    store.scan(new byte[0], bytes("z"), (key, value) -> found.add(new String(key, UTF_8)));
    assertThat(found).containsExactly(keys);
    assertThat(store.committedOffset(CHANGELOG)).isEqualTo(offset);
  }

  private static byte[] bytes(String text) {
    return text.getBytes(UTF_8);
  }
}

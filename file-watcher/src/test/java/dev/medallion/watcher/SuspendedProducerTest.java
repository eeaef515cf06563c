package dev.medallion.watcher;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.medallion.pipeline.Layer;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.Deployment;
import dev.medallion.watcher.ledger.Ledger;
import dev.medallion.watcher.ledger.Publisher;
import dev.medallion.watcher.ledger.Transactions;
import java.nio.file.Path;
import java.time.Duration;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SuspendedProducerTest {
  private static final TableName ITEMS = new TableName(Layer.BRONZE, "items");
  private static final TableName SHOPS = new TableName(Layer.BRONZE, "shops");

  @TempDir Path folder;

  @Test
  void sourceGoesOnUnlessAnotherHasTakenItMeanwhileAndThenLeavesThatOneInPeace() {
    Deployment deployment = new Landing(folder, "items: {path: a}, shops: {path: b}").deployment();
    try (Transactions older = new Transactions(deployment, ITEMS);
        Transactions shops = new Transactions(deployment, SHOPS)) {
      older.suspend();
      Publisher first = publisher(deployment, ITEMS, older, "older");
      first.commitSource();
      older.suspend();
      publisher(deployment, SHOPS, shops, "another source").commitSource();
      first.commitSource();

      try (Transactions newer = new Transactions(deployment, ITEMS)) {
        Publisher second = publisher(deployment, ITEMS, newer, "newer");
        second.commitSource();
        older.suspend();

        assertThatThrownBy(first::commitSource).matches(Transactions::wasFenced);
        second.commitSource();
      }
    }
    assertThat(Ledger.read(deployment, ITEMS).source().owner()).isEqualTo("newer");
  }

  @Test
  void ofManySourcesOnlyThoseLatelyUsedKeepAProducerAndNotAllOfThem() {
    ProducerLimit limit = new ProducerLimit(100);

    assertThat(IntStream.range(0, 100).filter(source -> limit.mayKeep(source, Duration.ZERO)))
        .hasSize(24);
    assertThat(limit.mayKeep(0, Duration.ofMinutes(1))).isFalse();
    assertThat(limit.mayKeep(99, Duration.ZERO)).isTrue();
    assertThat(new ProducerLimit(24).mayKeep(0, Duration.ofDays(1))).isTrue();
  }

  private static Publisher publisher(
      Deployment deployment, TableName table, Transactions transactions, String owner) {
    return new Publisher(deployment, table, transactions, Ledger.read(deployment, table), owner);
  }
}

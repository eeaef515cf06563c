package dev.medallion.testing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.pipeline.TableDefinition;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.host.Backlog;
import dev.medallion.runtime.host.Copy;
import dev.medallion.runtime.host.TableKeeper;
import dev.medallion.runtime.kafka.Cluster;
import dev.medallion.runtime.kafka.Waiting;
import dev.medallion.runtime.stream.Step;
import dev.medallion.runtime.stream.StepContext;
import dev.medallion.runtime.stream.TablePlan;
import dev.medallion.schemas.wire.Envelope;
import dev.medallion.schemas.wire.RowCodec;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TableKeeperTest {
  private final TestCluster kafka = TestCluster.shared();
  @TempDir Path folder;

  private Deployment deploy(String name) {
    return kafka.deploy(CountingStep.pipeline(name, folder), (level, message) -> {});
  }

  private void publish(Deployment deployment, int words, boolean commit) {
    String topic = deployment.pipeline().name() + ".bronze.words";
    RowCodec codec = deployment.schemas().register(topic, CountingStep.WORDS);
    try (KafkaProducer<byte[], byte[]> producer =
        kafka.cluster().producer(Map.of("transactional.id", topic))) {
      producer.initTransactions();
      producer.beginTransaction();
      for (int i = 0; i < words; i++) {
        var unused =
            producer.send(
                new ProducerRecord<>(topic, codec.encode(Envelope.PLAIN, new Object[] {"word"})));
      }
      producer.flush();
      if (commit) {
        producer.commitTransaction();
      } else {
        producer.abortTransaction();
      }
    }
    // The broker writes the transaction's marker a moment after it answers.
    kafka.records(topic);
  }

  private List<Map<String, Object>> catchUp(Deployment deployment, String stores) {
    TableDefinition total = deployment.pipeline().named("gold.total");
    Copy copy = new Copy("test", folder.resolve(stores));
    try (TableKeeper keeper = new TableKeeper(deployment, CountingStep.plan(total, "stop"), copy);
        Backlog backlog = new Backlog(deployment, total.name())) {
      awaitCommit(keeper, backlog);
    }
    return kafka.rows(deployment.topics().of(total.name()));
  }

  private static void awaitCommit(TableKeeper keeper, Backlog backlog) {
    Waiting.until(
        "the table",
        Duration.ofSeconds(60),
        () -> {
          keeper.tend();
          assertThat(keeper.fault()).isEmpty();
          return keeper.isReady() && backlog.isCommitted();
        });
  }

  @Test
  void restingTableTakesUpNewRowsAndLeavesItsGroup() {
    Deployment deployment = deploy("rested");
    TableDefinition total = deployment.pipeline().named("gold.total");
    Copy copy = new Copy("test", folder.resolve("stores"));
    try (TableKeeper keeper = new TableKeeper(deployment, CountingStep.plan(total, "stop"), copy)) {
      keeper.expectIdleness();
      for (long words = 2; words <= 4; words += 2) {
        publish(deployment, 2, true);
        try (Backlog backlog = new Backlog(deployment, total.name())) {
          awaitCommit(keeper, backlog);
        }
        assertThat(kafka.rows("rested.gold.total")).containsExactly(Map.of("n", words));
        // Long enough to be resting.
        Waiting.pause(Duration.ofSeconds(2));
      }
    }

    Cluster cluster = kafka.cluster();
    List<String> group = List.of("rested.gold.total");
    // Well within the session after which the broker would drop the member by itself.
    Waiting.until(
        "an empty group",
        Duration.ofSeconds(5),
        () ->
            cluster
                .await("describe", cluster.admin().describeConsumerGroups(group).all())
                .get(group.get(0))
                .members()
                .isEmpty());
  }

  @Test
  void stateComesBackFromItsChangelogWhenItsFolderIsGone() {
    Deployment deployment = deploy("restored");
    publish(deployment, 5000, true);
    assertThat(catchUp(deployment, "first")).containsExactly(Map.of("n", 5000L));

    publish(deployment, 2, true);
    assertThat(catchUp(deployment, "second")).containsExactly(Map.of("n", 5002L));
  }

  @Test
  void storeThatCannotBeOpenedComesBackFromItsChangelog() throws IOException {
    Deployment deployment = deploy("damaged");
    publish(deployment, 3, true);
    catchUp(deployment, "stores");
    Files.delete(folder.resolve("stores/damaged.gold.total/0_0/rocksdb/state/CURRENT"));
    publish(deployment, 2, true);

    TablePlan plan = CountingStep.plan(deployment.pipeline().named("gold.total"), "stop");
    try (TableKeeper keeper =
            new TableKeeper(deployment, plan, new Copy("test", folder.resolve("stores")));
        Backlog backlog = new Backlog(deployment, plan.table())) {
      Waiting.until(
          "the table",
          Duration.ofSeconds(60),
          () -> {
            keeper.tend();
            assertThat(keeper.faultsInARow()).isLessThan(2);
            return keeper.isReady() && backlog.isCommitted();
          });
    }
    assertThat(kafka.rows("damaged.gold.total")).containsExactly(Map.of("n", 5L));
  }

  @Test
  void rowsOfACommitThatFailsAsTheTableClosesAreProcessedAgain() {
    Deployment deployment = deploy("fenced");
    publish(deployment, 1, true);
    TablePlan counting = CountingStep.plan(deployment.pipeline().named("gold.total"), "stop");
    TablePlan.Stage stage = counting.stages().get(0);
    CompletableFuture<Void> expelled = new CompletableFuture<>();
    Function<StepContext, Step> slowAndExpelled =
        context ->
            new Step() {
              final Step step = stage.step().apply(context);

              @Override
              public void accept(TableName from, byte[] record) {
                step.accept(from, record);
                // The broker takes no offsets from a consumer that has lost its membership.
                kafka.cluster().tryToEmptyGroup("fenced.gold.total");
                expelled.complete(null);
                Waiting.pause(Duration.ofMillis(300));
              }

              @Override
              public void flush() {
                step.flush();
              }
            };
    TablePlan plan =
        new TablePlan(
            counting.table(),
            List.of(new TablePlan.Stage(stage.name(), stage.reads(), false, slowAndExpelled)));

    Copy copy = new Copy("test", folder.resolve("stores"));
    try (TableKeeper keeper = new TableKeeper(deployment, plan, copy)) {
      // So that no commit is due before that of the closing.
      keeper.deferCommitsUntil(() -> false);
      keeper.tend();
      expelled.orTimeout(60, TimeUnit.SECONDS).join();
    }

    assertThat(catchUp(deployment, "stores")).containsExactly(Map.of("n", 1L));
  }

  @Test
  void backlogTakenBeforeATableStartsIncludesTheMessagesBetweenItsStages() {
    Deployment deployment = deploy("staged");
    publish(deployment, 2, true);
    String messages = "staged.gold.total-to-later";
    try (Backlog backlog =
        new Backlog(deployment, deployment.pipeline().named("gold.total").name())) {
      Cluster cluster = kafka.cluster();
      cluster.await(
          "create",
          cluster.admin().createTopics(List.of(new NewTopic(messages, 1, (short) 1))).all());
      cluster.send("leave a message", List.of(new ProducerRecord<>(messages, new byte[1])));
      cluster.await(
          "commit the input",
          cluster
              .admin()
              .alterConsumerGroupOffsets(
                  "staged.gold.total",
                  Map.of(
                      new TopicPartition("staged.bronze.words", 0),
                      new OffsetAndMetadata(3),
                      new TopicPartition(messages, 0),
                      new OffsetAndMetadata(0)))
              .all());

      assertThat(backlog.isCommitted()).isFalse();
    }
  }

  @Test
  void backlogOfAbortedRecordsCountsAsCommitted() {
    Deployment deployment = deploy("aborted");
    publish(deployment, 3, false);
    assertThat(catchUp(deployment, "stores")).isEmpty();
  }

  @Test
  void rowsAreNotCountedTwiceWhenTheBrokerForgetsTheGroup() {
    Deployment deployment = deploy("forgotten");
    publish(deployment, 3, true);
    catchUp(deployment, "stores");
    forgetGroup(deployment);

    publish(deployment, 1, true);
    assertThat(catchUp(deployment, "stores")).containsExactly(Map.of("n", 4L));
  }

  @Test
  void forgottenGroupGoesOnWhenRetentionTookOnlyWhatItHadRead() {
    Deployment deployment = deploy("monthly");
    publish(deployment, 3, true);
    publish(deployment, 5, false);
    catchUp(deployment, "stores");
    forgetGroup(deployment);
    expireInput(deployment);

    publish(deployment, 1, true);

    assertThat(catchUp(deployment, "stores")).containsExactly(Map.of("n", 4L));
  }

  @Test
  void groupThatWasSetBackGoesOnWhenRetentionTookOnlyWhatItHadRead() {
    Deployment deployment = deploy("rewound");
    publish(deployment, 3, true);
    catchUp(deployment, "stores");
    Map<TopicPartition, OffsetAndMetadata> zero =
        Map.of(new TopicPartition("rewound.bronze.words", 0), new OffsetAndMetadata(0));
    Cluster cluster = kafka.cluster();
    cluster.await(
        "set back", cluster.admin().alterConsumerGroupOffsets("rewound.gold.total", zero).all());
    expireInput(deployment);

    publish(deployment, 1, true);

    assertThat(catchUp(deployment, "stores")).containsExactly(Map.of("n", 4L));
  }

  @Test
  void forgottenGroupStopsWhenRetentionTookARowThatItHadNotRead() {
    Deployment deployment = deploy("overdue");
    publish(deployment, 3, true);
    catchUp(deployment, "stores");
    forgetGroup(deployment);
    publish(deployment, 1, true);
    expireInput(deployment);

    assertThat(awaitStop(deployment))
        .contains("rows that it has not read yet are gone from [overdue.bronze.words-0]");
  }

  @Test
  void forgottenGroupWhoseStateIsGoneStopsRatherThanCountTwice() {
    Deployment deployment = deploy("stateless");
    publish(deployment, 3, true);
    catchUp(deployment, "stores");
    forgetGroup(deployment);

    kafka.cluster().delete(List.of("stateless.gold.total-state-changelog"));

    assertThat(awaitStop(deployment))
        .contains("which held its state, has been deleted", "replay --table gold.total");
  }

  @Test
  void tableStartsAgainOnlyOnceItsFormerThreadHasLetGoOfTheState() {
    Deployment deployment = deploy("lingering");
    publish(deployment, 3, true);
    TablePlan counting = CountingStep.plan(deployment.pipeline().named("gold.total"), "stop");
    TablePlan.Stage stage = counting.stages().get(0);
    CompletableFuture<Void> blocked = new CompletableFuture<>();
    CompletableFuture<Void> released = new CompletableFuture<>();
    TablePlan.Stage blocking =
        new TablePlan.Stage(
            stage.name(),
            stage.reads(),
            false,
            context -> {
              blocked.complete(null);
              released.join();
              return stage.step().apply(context);
            });
    TablePlan plan = new TablePlan(counting.table(), List.of(blocking));

    Copy copy = new Copy("test", folder.resolve("stores"));
    try (TableKeeper keeper = new TableKeeper(deployment, plan, copy)) {
      keeper.tend();
      blocked.orTimeout(60, TimeUnit.SECONDS).join();
    }
    // A rebuild of any table gives every table a new keeper.
    try (TableKeeper keeper = new TableKeeper(deployment, plan, copy);
        Backlog backlog = new Backlog(deployment, plan.table())) {
      keeper.tend();
      released.complete(null);

      awaitCommit(keeper, backlog);
    }
    assertThat(kafka.rows("lingering.gold.total")).containsExactly(Map.of("n", 3L));
  }

  private String awaitStop(Deployment deployment) {
    TablePlan plan = CountingStep.plan(deployment.pipeline().named("gold.total"), "stop");
    try (TableKeeper keeper =
        new TableKeeper(deployment, plan, new Copy("test", folder.resolve("stores")))) {
      Waiting.until(
          "the stop",
          Duration.ofSeconds(60),
          () -> {
            keeper.tend();
            return keeper.stopReason().isPresent();
          });
      return keeper.stopReason().orElseThrow();
    }
  }

  private void forgetGroup(Deployment deployment) {
    List<String> group = List.of(deployment.pipeline().name() + ".gold.total");
    Cluster cluster = kafka.cluster();
    cluster.await("delete", cluster.admin().deleteConsumerGroups(group).all());
  }

  /** Deletes all that the input holds, as retention does when nothing has come for long. */
  private void expireInput(Deployment deployment) {
    TopicPartition input = new TopicPartition(deployment.pipeline().name() + ".bronze.words", 0);
    Cluster cluster = kafka.cluster();
    cluster.await(
        "expire",
        cluster.admin().deleteRecords(Map.of(input, RecordsToDelete.beforeOffset(-1))).all());
  }
}

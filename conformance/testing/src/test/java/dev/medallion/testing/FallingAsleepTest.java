package dev.medallion.testing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.TableDefinition;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.file.PipelineFile;
import dev.medallion.runtime.Deployment;
import dev.medallion.runtime.host.Backlog;
import dev.medallion.runtime.host.Copy;
import dev.medallion.runtime.host.TableKeeper;
import dev.medallion.runtime.kafka.Waiting;
import dev.medallion.runtime.stream.RowKey;
import dev.medallion.runtime.stream.Step;
import dev.medallion.runtime.stream.StepContext;
import dev.medallion.runtime.stream.TablePlan;
import dev.medallion.runtime.stream.TableStop;
import dev.medallion.schemas.wire.Envelope;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Nobody tends a sleeping table, so its keeper must leave nothing undone or out of date. */
class FallingAsleepTest {
  private final TestCluster kafka = TestCluster.shared();
  @TempDir Path folder;

  @Test
  void tableIsNotIdleUntilItsKeeperKnowsThatItsWaitHasEnded() {
    Deployment deployment = deploy("corrected", "");
    try (TableKeeper keeper = start(deployment, reading(deployment, WaitsForRemoval::new))) {
      commit(deployment, "bad");
      tendUntil(keeper, () -> keeper.stopReason().isPresent() && keeper.isIdle());

      commit(deployment, "removal");

      assertThat(keeper.isIdle()).isFalse();
      tendUntil(keeper, keeper::isIdle);
      assertThat(keeper.stopReason()).isEmpty();
    }
  }

  @Test
  void tableThatHasStoppedSinceItWasLastTendedMayNotSleep() {
    Deployment deployment = deploy("unnoticed", "");
    try (TableKeeper keeper =
        start(deployment, CountingStep.plan(total(deployment), "bad").stages().get(0))) {
      commit(deployment, "bad");

      assertThat(keeper.suspend()).isFalse();
      tendUntil(keeper, () -> keeper.stopReason().isPresent());
    }
  }

  @Test
  void messagesThatItHasReadAreDeleted() {
    Deployment deployment = deploy("purged", "partitions: 2");
    TablePlan.Stage later = new TablePlan.Stage("later", List.of(), true, true, Relay::new);
    TopicPartition messages = new TopicPartition("purged.gold.total-to-later", 0);
    try (TableKeeper keeper = start(deployment, reading(deployment, Relay::new), later)) {
      commit(deployment, "word");

      assertThat(keeper.suspend()).isTrue();
    }
    assertThat(kafka.cluster().starts(List.of(messages)).get(messages)).isPositive();
  }

  @Test
  void faultIsForgottenByATableThatHasSinceWorkedInShortTurns() {
    AtomicReference<Instant> now = new AtomicReference<>(Instant.now());
    Deployment deployment = withClock(deploy("recovered", ""), now::get);
    AtomicBoolean fails = new AtomicBoolean(true);
    TablePlan.Stage counting = CountingStep.plan(total(deployment), "bad").stages().get(0);
    TablePlan.Stage failingOnce =
        reading(
            deployment,
            context -> {
              if (fails.getAndSet(false)) {
                throw new UncheckedIOException(new IOException("the disk is away"));
              }
              return counting.step().apply(context);
            });
    TablePlan plan = new TablePlan(total(deployment).name(), List.of(failingOnce));
    try (TableKeeper keeper = new TableKeeper(deployment, plan, new Copy("test", folder))) {
      tendUntil(keeper, () -> keeper.fault().isPresent());

      for (int turn = 0; turn < 3; turn++) {
        keeper.close();
        tendUntil(
            keeper,
            () -> {
              if (!keeper.isOpen()) {
                now.set(now.get().plusSeconds(1));
              }
              return keeper.isReady();
            });
        now.set(now.get().plusSeconds(6));
        keeper.tend();
      }

      assertThat(keeper.fault()).isEmpty();
    }
  }

  private static Deployment withClock(Deployment real, InstantSource clock) {
    return new Deployment(
        real.pipeline(),
        real.cluster(),
        real.topics(),
        real.schemas(),
        real.notices(),
        real.meters(),
        clock.withZone(ZoneOffset.UTC));
  }

  private Deployment deploy(String name, String settings) {
    Pipeline pipeline =
        PipelineFile.parse(
            """
            name: %s
            kafka: {%s}
            bronze: {words: {path: landing}}
            gold: {total: {from: bronze.words, group_by: [word], measures: {n: count(*)}}}
            """
                .formatted(name, settings),
            folder.resolve("pipeline.yaml"));
    return kafka.deploy(pipeline, (level, message) -> {});
  }

  private static TableDefinition total(Deployment deployment) {
    return deployment.pipeline().named("gold.total");
  }

  private static TablePlan.Stage reading(Deployment deployment, Function<StepContext, Step> step) {
    return new TablePlan.Stage("first", total(deployment).inputs(), false, step);
  }

  private TableKeeper start(Deployment deployment, TablePlan.Stage... stages) {
    TablePlan plan = new TablePlan(total(deployment).name(), List.of(stages));
    TableKeeper keeper = new TableKeeper(deployment, plan, new Copy("test", folder));
    tendUntil(keeper, keeper::isIdle);
    return keeper;
  }

  /** Returns when the table has committed the word, without tending it. */
  private void commit(Deployment deployment, String word) {
    String topic = deployment.pipeline().name() + ".bronze.words";
    byte[] row =
        deployment
            .schemas()
            .register(topic, CountingStep.WORDS)
            .encode(Envelope.PLAIN, new Object[] {word});
    kafka.cluster().send("send a word", List.of(new ProducerRecord<>(topic, row)));
    try (Backlog backlog = new Backlog(deployment, total(deployment).name())) {
      Waiting.until("the commit", Duration.ofSeconds(60), backlog::isCommitted);
    }
  }

  private static void tendUntil(TableKeeper keeper, BooleanSupplier condition) {
    Waiting.until(
        "the table",
        Duration.ofSeconds(60),
        () -> {
          keeper.tend();
          return condition.getAsBoolean();
        });
  }

  /** Every row stops it, and the word "removal" takes that row back. */
  private record WaitsForRemoval(StepContext context) implements Step {
    @Override
    public void accept(TableName from, byte[] record) {
      throw new TableStop("met a bad row");
    }

    @Override
    public Optional<RowKey> rowOf(@Nullable TableName from, byte[] record) {
      Object word = context.codecOf(record).decode(record).values()[0];
      return Optional.of(new RowKey(!"removal".equals(word), "the row"));
    }
  }

  private record Relay(StepContext context) implements Step {
    @Override
    public void accept(TableName from, byte[] record) {
      context.sendTo("later", 0, record);
    }

    @Override
    public void receive(byte[] message) {}
  }
}

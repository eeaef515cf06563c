package dev.medallion.testing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.pipeline.TableDefinition;
import dev.medallion.pipeline.TableName;
import dev.medallion.runtime.meta.Quarantined;
import dev.medallion.runtime.stream.Step;
import dev.medallion.runtime.stream.StepContext;
import dev.medallion.runtime.stream.TablePlan;
import dev.medallion.schemas.wire.Change;
import dev.medallion.schemas.wire.Envelope;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A row that fits its input's topic, and grows past what Kafka takes. */
class GrownRowTest {
  private static final String LARGE = "x".repeat(600_000);

  private final TestCluster kafka = TestCluster.shared();
  @TempDir Path folder;

  private enum Use {
    EMIT,
    STORE,
    QUARANTINE
  }

  /** Doubles each word, and does one thing with it. */
  private record Doubling(StepContext context, TableName table, Use use) implements Step {
    @Override
    public void accept(TableName from, byte[] record) {
      String word = ((String) context.codecOf(record).decode(record).values()[0]).repeat(2);
      byte[] row =
          context.register(table, CountingStep.WORDS).encode(Envelope.PLAIN, new Object[] {word});
      switch (use) {
        case EMIT -> context.emit(table, null, row);
        case STORE -> context.state().put(new byte[] {1}, row);
        case QUARANTINE ->
            context
                .audit()
                .quarantine(Change.INSERT, new Quarantined("rule", word, "a.csv", 2L, null));
      }
    }
  }

  @Test
  void tableStopsAtTheRowAndLosesNoneOnceTheLimitIsRaised() {
    Words words = deploy("grown", 1_000_000);
    words.publish("a", LARGE, "b");

    assertThat(words.run(plan(words, Use.EMIT), folder).orElseThrow())
        .contains(
            "gold.total cannot go on: what it makes of offset 1 of topic grown.bronze.words",
            "it takes 12000",
            "Raise max.message.bytes in kafka.topic_properties");

    Words raised = deploy("grown", 2_000_000);
    assertThat(raised.run(plan(raised, Use.EMIT), folder)).isEmpty();
    assertThat(kafka.rows("grown.gold.total"))
        .map(row -> ((String) row.get("word")).length())
        .containsExactlyInAnyOrder(2, 1_200_000, 2);
  }

  @Test
  void stateThatOutgrowsItsChangelogStopsTheTableToo() {
    Words words = deploy("stored", 1_000_000);
    words.publish(LARGE);

    assertThat(words.run(plan(words, Use.STORE), folder).orElseThrow())
        .contains("offset 0 of topic stored.bronze.words is too large");
  }

  @Test
  void quarantinedRowIsCutAndSaysSo() {
    Words words = deploy("cut", 1_000_000);
    words.publish(LARGE);

    assertThat(words.run(plan(words, Use.QUARANTINE), folder)).isEmpty();

    Map<String, Object> entry = kafka.rows("cut.meta.quarantine").get(0);
    assertThat(entry)
        .containsEntry("row_data", "{\"cut\":\"" + "x".repeat(10_000) + "\"}")
        .containsEntry("_source_file", "a.csv");
    assertThat(entry.get("detail")).asString().contains("only the start of its 1200000 bytes");
  }

  private Words deploy(String name, int largest) {
    String section = "topic_properties: {max.message.bytes: " + largest + "}";
    return new Words(
        kafka.deploy(CountingStep.pipeline(name, folder, section), (level, message) -> {}));
  }

  private static TablePlan plan(Words words, Use use) {
    TableDefinition table = words.deployment().pipeline().named("gold.total");
    return new TablePlan(
        table.name(),
        List.of(
            new TablePlan.Stage(
                "double",
                table.inputs(),
                false,
                context -> new Doubling(context, table.name(), use))));
  }
}

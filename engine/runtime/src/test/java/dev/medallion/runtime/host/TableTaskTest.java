package dev.medallion.runtime.host;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.TableDefinition;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.file.PipelineFile;
import dev.medallion.runtime.Meters;
import dev.medallion.runtime.catalog.Topics;
import dev.medallion.runtime.internal.memory.MemoryState;
import dev.medallion.runtime.meta.Counters;
import dev.medallion.runtime.stream.State;
import dev.medallion.runtime.stream.Step;
import dev.medallion.runtime.stream.StepContext;
import dev.medallion.runtime.stream.TablePlan;
import dev.medallion.runtime.stream.TableStop;
import dev.medallion.schemas.registry.MemoryRegistry;
import dev.medallion.schemas.registry.RowSchemas;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Each task that a test starts finds the state that the one before it left. */
class TableTaskTest implements TaskPort {
  private static final String INPUT = "shop.bronze.words";
  private static final byte[] VERSION = PrefixedState.wholeKey("", "version".getBytes(UTF_8));

  private final Pipeline pipeline =
      PipelineFile.parse(
          "{name: shop, bronze: {words: {path: in}}, silver: {words: {from: bronze.words}}}",
          Path.of("pipeline.yaml").toAbsolutePath());
  private final TableDefinition table = pipeline.named("silver.words");
  private final State state = new MemoryState();
  private final Meters meters = new Meters();
  private final List<String> accepted = new ArrayList<>();
  private final List<String> stops = new ArrayList<>();

  @Test
  void recordsThatComeAgainAfterARestartAreSkipped() {
    feed(start("stop"), 0, "a", "b");

    feed(start("stop"), 0, "a", "b", "c");

    assertThat(accepted).containsExactly("a", "b", "c");
  }

  @Test
  void metersCountEachRowOnce() {
    TableTask task = start("stop");

    feed(task, 0, "a", "b");
    feed(task, 2, "c");

    assertThat(meters.total(table.name(), Counters.IN)).isEqualTo(3);
  }

  @Test
  void aStopHoldsThatRecordAndAllAfterItUntilTheNextStart() {
    feed(start("stop"), 0, "a", "stop", "b");
    assertThat(accepted).containsExactly("a");
    assertThat(stops).containsExactly("met stop");
    assertThat(meters.total(table.name(), Counters.HELD)).isEqualTo(2);

    feed(start("nothing"), 3, "c");

    assertThat(accepted).containsExactly("a", "stop", "b", "c");
    assertThat(meters.total(table.name(), Counters.HELD)).isZero();
  }

  @Test
  void theStoredPositionPassesTheMarkersAfterTheLastRow() {
    TableTask task = start("stop");
    task.process(INPUT, 0, "a".getBytes(UTF_8));

    task.passed(INPUT, 4);
    task.passed(INPUT, 2);
    task.flush();

    assertThat(StoredPosition.decode(state.get(TableTask.storeKeyOfPosition(INPUT))))
        .isEqualTo(new StoredPosition(4, true));
  }

  @Test
  void stateOfVersionOneGoesOnFromItsPosition() {
    state.put(VERSION, new byte[] {1});
    state.put(TableTask.storeKeyOfPosition(INPUT), ByteBuffer.allocate(8).putLong(2).array());

    feed(start("stop"), 0, "a", "b", "c");

    assertThat(accepted).containsExactly("c");
    assertThat(state.get(VERSION)).containsExactly(3);
  }

  @Test
  void stateOfALaterReleaseIsRefused() {
    state.put(VERSION, new byte[] {99});

    assertThatThrownBy(() -> start("stop"))
        .hasMessageContainingAll("state store has format version 99", "Upgrade Medallion");
  }

  private TableTask start(String forbidden) {
    TablePlan.Stage stage =
        new TablePlan.Stage("rows", table.inputs(), false, context -> step(context, forbidden));
    TableSetting setting =
        new TableSetting(
            new TablePlan(table.name(), List.of(stage)),
            Topics.planned(pipeline),
            new RowSchemas(new MemoryRegistry()),
            pipeline.secrets(),
            (level, message) -> {},
            meters,
            Clock.systemUTC());
    TableTask task = new TableTask(setting, List.of(stage), this);
    task.start();
    return task;
  }

  private Step step(StepContext context, String forbidden) {
    return new Step() {
      @Override
      public void accept(TableName from, byte[] record) {
        String word = new String(record, UTF_8);
        if (word.equals(forbidden)) {
          throw new TableStop("met " + word);
        }
        accepted.add(word);
        context.audit().tally(Counters.IN).add(1);
      }
    };
  }

  private static void feed(TableTask task, long firstOffset, String... words) {
    for (int i = 0; i < words.length; i++) {
      task.process(INPUT, firstOffset + i, words[i].getBytes(UTF_8));
    }
    task.flush();
  }

  @Override
  public int task() {
    return 0;
  }

  @Override
  public State state() {
    return state;
  }

  @Override
  public Path folder() {
    throw new AssertionError("these steps keep no index");
  }

  @Override
  public void send(String topic, int partition, byte[] key, byte[] value) {}

  @Override
  public void stopped(String reason) {
    stops.add(reason);
  }
}

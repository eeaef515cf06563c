package dev.medallion.bronze;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNoException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.medallion.pipeline.BronzeTable;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.TableDefinition;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.file.PipelineFile;
import dev.medallion.runtime.catalog.Topics;
import dev.medallion.runtime.internal.amendments.Amendments;
import dev.medallion.runtime.internal.amendments.ArrivalRange;
import dev.medallion.runtime.internal.amendments.WidenedTypes;
import dev.medallion.runtime.internal.amendments.Withdrawals;
import dev.medallion.runtime.kafka.internal.OversizedRecord;
import dev.medallion.runtime.kafka.internal.RecordLimit;
import dev.medallion.runtime.progress.WholeScans;
import dev.medallion.runtime.stream.TablePlan;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.RowSchema;
import dev.medallion.schemas.text.RawColumn;
import dev.medallion.schemas.text.RawLayout;
import dev.medallion.schemas.text.Spelling;
import dev.medallion.schemas.wire.Change;
import dev.medallion.schemas.wire.Envelope;
import dev.medallion.schemas.wire.RowCodec;
import dev.medallion.testing.PipelineDriver;
import dev.medallion.testing.SimulatedSource;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Does the same to a table with one task and to one with several, through crashes and restarts. */
class SeveralTasksTest {
  private static final String TABLE = "bronze.items";

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(
      strings = {
        "nested: text",
        "changed_files: replace",
        "new_types: widen",
        "new_types: widen, changed_files: replace",
        "new_columns: rescue",
        "new_columns: fail, changed_files: replace"
      })
  void randomFilesGiveTheSameRecordsInTheSameOrder(String keys) {
    for (int seed = 0; seed < 4; seed++) {
      long same = seed;
      compare(
          keys,
          seed,
          (driver, tasks) -> loadAtRandom(driver, keys.contains("replace"), new Random(same)));
    }
  }

  @Test
  void rowsBehindARefusedColumnAreHeldAndThenTypedByTheNewDefinition() {
    Outcome outcome =
        compare(
            "new_columns: fail, schema: {id: long}",
            1,
            (driver, tasks) -> {
              SimulatedSource source = new SimulatedSource(driver, TABLE);
              source.write(1, "a.csv", "id long", List.of("1"));
              source.write(1, "b.csv", "id long, n long", List.of("2,7", "3,8"));
              driver.run();
              assertThat(driver.counts(TABLE)).isEqualTo(Map.of("in", 1L, "out", 1L, "held", 2L));
              driver.restart(pipeline("new_columns: fail, schema: {id: long, n: int}", tasks));
            });

    assertThat(outcome.counts()).isEqualTo(Map.of("in", 3L, "out", 3L));
  }

  @Test
  void tableThatCannotBeRebuiltForAWiderColumnGoesOnInTheMiddleOfItsBlock() {
    for (int seed = 0; seed < 8; seed++) {
      WidenedTypes last = new WidenedTypes(1, Map.of(), true);
      boolean[] rebuildRefused = {false};
      PipelineDriver.Planner planner =
          (table, pipeline, topics) -> {
            Amendments given =
                rebuildRefused[0] ? Amendments.NONE.withWidened(TABLE, last) : Amendments.NONE;
            return plan(table, pipeline, new Topics("t", topics.catalog().with(given), Map.of()));
          };
      try (PipelineDriver driver =
          PipelineDriver.simulated(pipeline("new_types: widen", 3), folder, seed, planner)) {
        List<String> rows =
            IntStream.range(0, 600).mapToObj(id -> id == 300 ? "0.5" : "" + id).toList();
        new SimulatedSource(driver, TABLE).write(1, "a.csv", "id long", rows);
        driver.runTurns(1000);
        assertThat(driver.rows(TABLE)).hasSize(300);

        rebuildRefused[0] = true;
        driver.restart();
        driver.run();

        assertThat(driver.rows(TABLE))
            .map(row -> row.get("_source_row"))
            .isEqualTo(LongStream.rangeClosed(1, 600).boxed().toList());
        assertThat(driver.counts(TABLE))
            .isEqualTo(Map.of("in", 600L, "out", 600L, "rescued", 1L, "rescued:id", 1L));
      }
    }
  }

  @Test
  void withdrawnFileIsLeftOut() {
    Outcome outcome =
        compare(
            "",
            2,
            (driver, tasks) -> {
              SimulatedSource source = new SimulatedSource(driver, TABLE);
              source.write(1, "bad.csv", "id string, junk long", List.of("x,y"));
              source.write(1, "good.csv", "id long", List.of("1"));
              driver.run();
              Withdrawals bad = Withdrawals.NONE.with(List.of(new ArrivalRange("bad.csv", 0, 2)));
              driver.amend(amendments -> amendments.withWithdrawals(TABLE, bad), TABLE);
            });

    assertThat(outcome.records()).singleElement().asString().contains("good.csv");
  }

  @Test
  void totalsAndCorruptRecordsAreQuarantinedAmongGoodRows() {
    RawColumn id =
        new RawColumn(
            "id", ColumnType.STRING, ColumnType.LONG, RawColumn.Origin.FIELD, Spelling.UNKNOWN);
    Outcome outcome =
        compare(
            "",
            3,
            (driver, tasks) -> {
              String raw = driver.topics().raw(TableName.parse(TABLE).orElseThrow());
              RowCodec codec =
                  driver.schemas().register(raw, new RawLayout(List.of(id), true).toSchema());
              for (long row = 1; row <= 4; row++) {
                Envelope envelope = new Envelope(Change.INSERT, 1, row);
                byte[] record =
                    codec.encode(
                        envelope,
                        new Object[] {"" + row, row == 3 ? "a total" : null, "a.csv", row, 0L});
                driver.feedTopic(
                    raw, 0, row == 2 ? Arrays.copyOf(record, record.length - 1) : record);
              }
            });

    assertThat(outcome.counts()).isEqualTo(Map.of("in", 4L, "out", 2L, "quarantined", 2L));
  }

  @Test
  void rowsThatGrowAsTheyAreTypedAreSplitIntoMoreBlocks() {
    List<RowBlock> blocks = new ArrayList<>();
    RowBlock.Writer writer = new RowBlock.Writer(block -> blocks.add(RowBlock.of(block)));
    int[] sizes = {100_000, 100_000, 100_000, 900_000, 1};
    for (int row = 0; row < sizes.length; row++) {
      writer.add(40 + row, 7, new byte[sizes[row]], RowBlock.NO_KEY);
    }
    writer.flush();

    assertThat(blocks).map(RowBlock::first).containsExactly(40L, 42L, 43L, 44L);
  }

  @Test
  void rowThatOutgrowsKafkasLimitIsToldFromTheOthersOfItsBlock() {
    List<RowBlock> dealt = new ArrayList<>();
    RowBlock.Writer dealer = new RowBlock.Writer(block -> dealt.add(RowBlock.of(block)));
    IntStream.range(0, 5).forEach(row -> dealer.add(row, 7, new byte[] {(byte) row}, null));
    dealer.flush();
    RecordLimit limit = new RecordLimit(1_000_000, RecordLimit.OF_TOPIC);
    RowBlock.Writer typed = new RowBlock.Writer(block -> limit.check(block.length));
    RowBlock.Visitor growsTheThird =
        (row, record, key) -> typed.add(row, 7, row == 2 ? new byte[2_000_000] : record, key);

    assertThatThrownBy(() -> dealt.get(0).forEach(growsTheThird))
        .isInstanceOfSatisfying(
            OversizedRecord.class, e -> assertThat(e.row().orElseThrow()).containsExactly(2));
    assertThatNoException().isThrownBy(typed::flush);
  }

  private record Outcome(
      List<String> records,
      Optional<RowSchema> schema,
      Map<String, Long> counts,
      List<String> quarantine,
      Optional<String> stop,
      WholeScans scans) {}

  private Outcome compare(String keys, long seed, ObjIntConsumer<PipelineDriver> story) {
    Outcome one = outcome(keys, 1, seed, story);
    assertThat(outcome(keys, 3, seed, story)).as("seed " + seed).isEqualTo(one);
    assertThat(one.records()).isNotEmpty();
    return one;
  }

  private Outcome outcome(String keys, int tasks, long seed, ObjIntConsumer<PipelineDriver> story) {
    try (PipelineDriver driver =
        PipelineDriver.simulated(pipeline(keys, tasks), folder, seed, SeveralTasksTest::plan)) {
      story.accept(driver, tasks);
      driver.endScan(TABLE, 1000);
      driver.run();
      Optional<String> stop = driver.stopReason(TABLE);
      return new Outcome(
          driver.records(TABLE).stream()
              .map(row -> row.envelope() + Arrays.toString(row.values()))
              .toList(),
          driver.schema(TABLE),
          driver.counts(TABLE),
          driver.rows("meta.quarantine").stream()
              .map(row -> row.get("reason") + " " + row.get("detail"))
              .sorted()
              .toList(),
          stop,
          // How many scans a stopped table has reported depends on when it committed.
          stop.isPresent() ? WholeScans.UNKNOWN : driver.wholeScans(TABLE));
    }
  }

  /** Later files bring columns and wider values, and some rows have a word for a number. */
  private static void loadAtRandom(PipelineDriver driver, boolean replaces, Random random) {
    SimulatedSource source = new SimulatedSource(driver, TABLE);
    for (int scan = 1; scan <= 12; scan++) {
      String file = (replaces ? random.nextInt(4) : scan) + ".csv";
      boolean hasMore = scan > 3 && random.nextInt(3) == 0;
      List<String> rows = new ArrayList<>();
      for (int row = random.nextInt(200); row >= 0; row--) {
        String id = random.nextInt(40) > 0 ? "" + row : scan > 6 ? "0.5" : "many";
        rows.add(id + (hasMore ? ",2024-01-0" + (1 + row % 9) : ""));
      }
      source.write(scan, file, "id long" + (hasMore ? ", day" + scan / 5 + " date" : ""), rows);
      if (replaces && random.nextInt(4) == 0) {
        source.remove(file);
      }
      driver.endScan(TABLE, scan);
      driver.runTurns(random.nextInt(12));
      if (random.nextInt(4) == 0) {
        driver.restart();
      }
    }
  }

  private Pipeline pipeline(String keys, int tasks) {
    return PipelineFile.parse(
        "{name: t, kafka: {partitions: %d}, bronze: {items: {path: in, %s}}}"
            .formatted(tasks, keys),
        folder.resolve("p.yaml"));
  }

  private static TablePlan plan(TableDefinition table, Pipeline pipeline, Topics topics) {
    return BronzeService.plan((BronzeTable) table, pipeline, topics);
  }
}

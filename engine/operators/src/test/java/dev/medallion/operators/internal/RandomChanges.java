package dev.medallion.operators.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.TableDefinition;
import dev.medallion.pipeline.file.PipelineFile;
import dev.medallion.pipeline.plan.internal.LogicalPlan;
import dev.medallion.pipeline.plan.internal.LogicalPlans;
import dev.medallion.runtime.catalog.Topics;
import dev.medallion.runtime.stream.TablePlan;
import dev.medallion.schemas.ColumnType;
import dev.medallion.testing.BatchModel;
import dev.medallion.testing.PipelineDriver;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * Runs one table, {@code t}, over seeded random additions and removals, with crashes, restarts and
 * an input whose schema grows halfway. After each round its rows, its counters and its quarantine
 * must be what a {@link BatchModel} makes of the rows that are then in its inputs.
 *
 * <p>The table reads {@code INPUT}, whose rows have seq, day, t, id, g, n and op. It may also read
 * silver.lookup, which has one row for each code, with a name.
 */
public final class RandomChanges {
  public static final long DAY = 86_400_000_000L;

  private static final int ROUNDS = 12;
  private static final int SEEDS = 4;
  private static final String PIPELINE =
      """
      name: test
      kafka: {partitions: %d}
      bronze: {appended: {path: a}}
      silver:
        changing: {from: bronze.appended, latest: {key: seq}}
        lookup: {from: bronze.appended, latest: {key: code}}
      %s
      """;

  /** Where the rows come from, and how many tasks share the keys. */
  public record Setting(String input, int partitions) {
    boolean removes() {
      return input.equals("silver.changing");
    }
  }

  /** What the inputs hold. {@code ever} also has the rows that have gone. */
  public record Inputs(
      List<Map<String, Object>> rows, List<Map<String, Object>> ever, Map<Object, String> names) {
    public BatchModel batch() {
      return new BatchModel(rows);
    }
  }

  private final Setting setting;
  private final String table;
  private final Pipeline pipeline;
  private UnaryOperator<LogicalPlan> rewrite = UnaryOperator.identity();

  /** A table of this layer with these keys. */
  public RandomChanges(Setting setting, String layer, String keys) {
    this.setting = setting;
    this.table = layer + ".t";
    String definition =
        "%s  t: {%s}"
            .formatted(
                layer.equals("gold") ? "gold:\n" : "", keys.replace("INPUT", setting.input()));
    this.pipeline =
        PipelineFile.parse(
            PIPELINE.formatted(setting.partitions(), definition), Path.of("pipeline.yaml"));
  }

  public static Stream<Setting> settings() {
    return Stream.of("bronze.appended", "silver.changing")
        .flatMap(input -> Stream.of(new Setting(input, 1), new Setting(input, 4)));
  }

  /** Runs another plan than the keys give. */
  public RandomChanges rewriting(UnaryOperator<LogicalPlan> change) {
    rewrite = change;
    return this;
  }

  /** Compares these columns of the table. */
  public void check(Path folder, String columns, Function<Inputs, BatchModel> meaning) {
    check(folder, columns, columns, meaning);
  }

  /** Compares these columns of the table with those of the model. */
  public void check(
      Path folder, String columns, String modelColumns, Function<Inputs, BatchModel> meaning) {
    for (long seed = 0; seed < SEEDS; seed++) {
      try (PipelineDriver driver =
          PipelineDriver.simulated(pipeline, folder.resolve("s" + seed), seed, this::plan)) {
        Random random = new Random(seed);
        RandomInputs inputs = new RandomInputs(driver, setting, random);
        for (int round = 0; round <= ROUNDS; round++) {
          if (round < ROUNDS) {
            inputs.change(round, round < ROUNDS / 2 ? ColumnType.INT : ColumnType.LONG);
          } else {
            inputs.removeAll();
          }
          if (random.nextInt(4) == 0) {
            driver.restart();
          }
          driver.run();
          compare(
              driver,
              columns,
              modelColumns,
              meaning.apply(inputs.now()),
              "seed " + seed + ", round " + round);
        }
      }
    }
  }

  private void compare(
      PipelineDriver driver, String columns, String modelColumns, BatchModel model, String when) {
    assertThat(driver.stopReason(table)).as(when).isEmpty();
    assertThat(
            driver.rows(table).stream().map(row -> BatchModel.text(row, columns)).sorted().toList())
        .as(when)
        .isEqualTo(
            model.rows().stream().map(row -> BatchModel.text(row, modelColumns)).sorted().toList());
    assertThat(driver.counts(table)).as(when).isEqualTo(model.counts());
    assertThat(driver.rows("meta.quarantine"))
        .as(when)
        .hasSize(model.counts().getOrDefault("quarantined", 0L).intValue());
  }

  private TablePlan plan(TableDefinition definition, Pipeline whole, Topics topics) {
    return definition.name().toString().equals(table)
        ? new Planner(rewrite.apply(new LogicalPlans(whole).find(definition).orElseThrow()), topics)
            .stages()
        : null;
  }
}

package dev.medallion.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.medallion.pipeline.BronzeTable;
import dev.medallion.pipeline.ChangesTable;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.TableDefinition;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.file.PipelineFile;
import dev.medallion.runtime.catalog.Topics;
import dev.medallion.runtime.progress.Cut;
import dev.medallion.runtime.progress.ScanEnd;
import dev.medallion.runtime.progress.WholeScans;
import dev.medallion.runtime.stream.StepContext;
import dev.medallion.runtime.stream.TablePlan;
import dev.medallion.runtime.stream.TableStop;
import dev.medallion.schemas.wire.Envelope;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.LongPredicate;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Tables that filter and relay rows, so that it is known what each holds after any scans. */
class WholeScansTest {
  private static final List<String> SOURCES = List.of("bronze.a", "bronze.b", "bronze.c");
  private static final String DIAMOND =
      """
      left: {from: bronze.a, dedup: true},
      right: {from: bronze.a},
      both: {from: [silver.left, silver.right, bronze.b], dedup: true}""";

  @TempDir Path folder;
  private final Map<String, Long> fed = new HashMap<>();
  private final Map<String, ScanEnd> ended = new HashMap<>();
  private final Set<String> notStarted = new HashSet<>();
  private final Set<String> failing = new HashSet<>();
  private Pipeline pipeline;
  private PipelineDriver driver;
  private long seed;

  static LongStream seeds() {
    return LongStream.range(0, Long.getLong("seeds", 20));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void whatATableIsSaidToHoldIsTrueAtEveryMoment(long seed) {
    Random random = new Random(seed);
    start(randomTables(random), 1 + random.nextInt(4), seed);
    List<String> sources = SOURCES.subList(0, 1 + random.nextInt(3));
    notStarted.add("silver.t" + random.nextInt(6));

    for (int round = 0; round < 25; round++) {
      String source = sources.get(random.nextInt(sources.size()));
      feed(source, random.nextInt(6));
      if (random.nextInt(4) > 0) {
        endScan(source);
      }
      switch (random.nextInt(12)) {
        case 0 -> failing.add("silver.t" + random.nextInt(6));
        case 1 -> mendAndRestart();
        case 2 -> driver.restart();
        default -> {}
      }
      for (int look = 0; look < 3; look++) {
        driver.runTurns(1 << random.nextInt(8));
        pipeline.tables().forEach(this::checkClaims);
      }
    }
    sources.forEach(this::endScan);
    mendAndRestart();
    driver.run();

    for (TableDefinition table : pipeline.tables()) {
      Map<String, ScanEnd> above = new HashMap<>(ended);
      above.keySet().retainAll(driver.topics().sources(table.name()));
      WholeScans all = new WholeScans(above, true);
      assertThat(driver.wholeScans(table.name().toString())).isEqualTo(all);
      assertThat(driver.latestCut(table.name().toString()).map(Cut::scans)).contains(all);
      checkClaims(table);
    }
  }

  @Test
  void silentSourceHoldsNobodyUpAndIdleTasksReportNothing() {
    start(DIAMOND, 3, 1);
    feed("bronze.a", 20);
    ScanEnd first = endScan("bronze.a");

    driver.run();
    int reports = driver.scanReports();
    driver.runTurns(1000);

    assertThat(driver.wholeScans("silver.both")).isEqualTo(onlyA(first, true));
    assertThat(driver.scanReports()).isEqualTo(reports);
  }

  @Test
  void scanWithNoRowsForATableEndsThereToo() {
    start(DIAMOND, 3, 1);
    driver.run();

    ScanEnd empty = endScan("bronze.a");
    driver.run();

    assertThat(driver.wholeScans("silver.both")).isEqualTo(onlyA(empty, true));
  }

  @Test
  void cutLeavesOutTheRowsOfAScanThatIsStillOpen() {
    start(DIAMOND, 3, 1);
    feed("bronze.a", 20);
    ScanEnd first = endScan("bronze.a");
    driver.run();
    List<String> before = names(driver.rows("silver.both"));

    feed("bronze.a", 20);
    driver.run();

    assertThat(driver.wholeScans("silver.both")).isEqualTo(onlyA(first, false));
    assertThat(driver.rows("silver.both")).hasSizeGreaterThan(before.size());
    assertThat(names(driver.rows(driver.latestCut("silver.both").orElseThrow()))).isEqualTo(before);
  }

  @Test
  void stoppedTableHoldsUpOnlyItsOwnSourceBelowIt() {
    start(DIAMOND, 1, 1);
    failing.add("silver.left");
    feed("bronze.a", 20);
    ScanEnd a = endScan("bronze.a");
    ScanEnd b = endScan("bronze.b");

    driver.run();
    assertThat(driver.wholeScans("silver.right")).isEqualTo(onlyA(a, true));
    assertThat(driver.wholeScans("silver.both").bySource()).isEqualTo(Map.of("bronze.b", b));

    mendAndRestart();
    driver.run();
    assertThat(driver.wholeScans("silver.both")).isEqualTo(new WholeScans(ended, true));
  }

  private static WholeScans onlyA(ScanEnd end, boolean exact) {
    return new WholeScans(Map.of("bronze.a", end), exact);
  }

  private static String randomTables(Random random) {
    List<String> readable = new ArrayList<>(SOURCES);
    List<String> tables = new ArrayList<>();
    for (int i = 0; i < 6; i++) {
      Set<String> inputs = new TreeSet<>();
      for (int left = 1 + random.nextInt(3); left > 0; left--) {
        inputs.add(readable.get(random.nextInt(readable.size())));
      }
      int kind = random.nextInt(3);
      List<String> keys = List.of("", ", dedup: true", ", latest: {key: n}, changes: true");
      tables.add("t%s: {from: %s%s}".formatted(i, inputs, keys.get(kind)));
      readable.add("silver.t" + i + (kind == 2 && random.nextBoolean() ? "_changes" : ""));
    }
    return String.join(", ", tables);
  }

  private void start(String silver, int partitions, long seed) {
    this.seed = seed;
    pipeline =
        PipelineFile.parse(
            """
            name: shop
            kafka: {partitions: %s}
            bronze: {a: {path: a}, b: {path: b}, c: {path: c}}
            silver: {%s}
            """
                .formatted(partitions, silver.replace('\n', ' ')),
            folder.resolve("pipeline.yaml"));
    driver = PipelineDriver.simulated(pipeline, folder, seed, this::plan);
  }

  private void feed(String source, int rows) {
    String raw = driver.topics().raw(pipeline.named(source).name());
    for (int i = 0; i < rows; i++) {
      Object[] row = {source, fed.merge(source, 1L, Long::sum)};
      driver.feedTopic(
          raw, 0, driver.schemas().register(raw, RelayStep.ROW).encode(Envelope.PLAIN, row));
    }
  }

  private ScanEnd endScan(String source) {
    ScanEnd end = driver.endScan(source, ended.getOrDefault(source, ScanEnd.NONE).scan() + 1);
    ended.put(source, end);
    return end;
  }

  private void mendAndRestart() {
    failing.clear();
    notStarted.clear();
    driver.restart();
  }

  private void checkClaims(TableDefinition table) {
    String name = table.name().toString();
    WholeScans scans = driver.wholeScans(name);
    List<String> rows = names(driver.rows(name));
    for (String row : expected(table, scans)) {
      assertThat(rows.remove(row)).as("%s has %s of %s", name, row, scans).isTrue();
    }
    if (scans.exact()) {
      assertThat(rows).as("%s beyond %s", name, scans).isEmpty();
    }
    driver
        .latestCut(name)
        .ifPresent(
            cut -> assertThat(names(driver.rows(cut))).isEqualTo(expected(table, cut.scans())));
  }

  private List<String> expected(TableDefinition table, WholeScans scans) {
    if (table instanceof BronzeTable) {
      return LongStream.rangeClosed(1, scans.of(table.name()).arrivals())
          .filter(number -> keeps(table.name(), number))
          .mapToObj(number -> table.name() + " " + number)
          .sorted()
          .toList();
    }
    return table.inputs().stream()
        .flatMap(input -> expected(pipeline.table(input), scans).stream())
        .filter(
            row ->
                table instanceof ChangesTable
                    || keeps(table.name(), Long.parseLong(row.substring(row.indexOf(' ') + 1))))
        .sorted()
        .toList();
  }

  private static List<String> names(List<Map<String, @Nullable Object>> rows) {
    return new ArrayList<>(
        rows.stream().map(row -> row.get("source") + " " + row.get("n")).sorted().toList());
  }

  /** It drops runs of rows, and so now and then a whole scan. */
  private static boolean keeps(TableName table, long number) {
    return Math.floorMod(table.toString().hashCode() + number / 3, 5) > 0;
  }

  /** One to three stages. With one, a table can have more partitions than tasks. */
  private @Nullable TablePlan plan(TableDefinition table, Pipeline unused, Topics topics) {
    TableName name = table.name();
    if (table instanceof ChangesTable || notStarted.contains(name.toString())) {
      return null;
    }
    int count = 1 + Math.floorMod(name.toString().hashCode() + seed, 3);
    List<TableName> reads = table instanceof BronzeTable ? List.of(name) : table.inputs();
    List<TablePlan.Stage> stages = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      String next = i + 1 < count ? "s" + (i + 1) : null;
      boolean mayFail = i == seed % count;
      LongPredicate keeps =
          number -> {
            if (mayFail && number % 4 == 0 && failing.contains(name.toString())) {
              throw new TableStop("met " + number);
            }
            return keeps(name, number);
          };
      stages.add(
          new TablePlan.Stage(
              "s" + i,
              i == 0 ? reads : List.of(),
              i > 0,
              table instanceof BronzeTable && next == null,
              context ->
                  new RelayStep(context, SOURCES, keeps, row -> pass(context, name, next, row))));
    }
    return new TablePlan(name, stages);
  }

  private void pass(StepContext context, TableName table, @Nullable String stage, byte[] row) {
    if (stage != null) {
      context.send(stage, (stage + Arrays.toString(row)).getBytes(UTF_8), row);
      return;
    }
    context.emit(table, null, row);
    pipeline.find(table + "_changes").ifPresent(feed -> context.emit(feed.name(), null, row));
  }
}

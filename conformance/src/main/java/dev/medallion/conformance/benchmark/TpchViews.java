package dev.medallion.conformance.benchmark;

import dev.medallion.conformance.SparkProcess;
import dev.medallion.conformance.tpc.TextTable;
import dev.medallion.conformance.tpc.TpcQueries;
import dev.medallion.conformance.tpc.ViewPipeline;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** TPC-H from CSV files to 8 bronze tables and 22 views: the first load, and then small changes. */
record TpchViews(Bench bench, Options options) {
  private static final int WARM_UP = 2;
  private static final Duration LONGEST = Duration.ofMinutes(20);

  /** A process that uses less of a core than this has done its work. */
  private static final double RESTING = 0.3;

  private static final Duration GLANCE = Duration.ofMillis(500);

  /** The seconds that each change took to reach all views, and their mean processor seconds. */
  private record Changes(List<Double> seconds, double processorSeconds) {
    double median() {
      return Bench.median(seconds.stream().mapToDouble(each -> each));
    }
  }

  /** The command line's part for this figure. */
  static final class Options {
    @Option(names = "--scale", description = "Of TPCH. Default: ${DEFAULT-VALUE}.")
    double scale = 0.1;

    @Option(
        names = "--small-scale",
        description =
            "At which TPCH times its changes again; 0 for none. Default: ${DEFAULT-VALUE}.")
    double smallScale = 0.01;

    @Option(
        names = "--changes",
        description = "How many small changes TPCH and CHANGES measure. Default: ${DEFAULT-VALUE}.")
    int changes = 10;

    @Option(
        names = "--side",
        description = "For TPCH and CHANGES, only one of ${COMPLETION-CANDIDATES}.")
    Bench.@Nullable Side side;

    List<Bench.Side> sides() {
      return side == null ? List.of(Bench.Side.values()) : List.of(side);
    }
  }

  void compare() throws IOException, InterruptedException, SQLException {
    int changes = options.changes == 0 ? 0 : WARM_UP + options.changes;
    TpchFiles files = TpchFiles.write(bench.work().resolve("tpch"), options.scale, changes);
    List<TpchAnswers> answers = TpchAnswers.of(files, bench.duck());
    List<Bench.Side> sides = options.sides();
    Map<Bench.Side, List<Double>> loads = new EnumMap<>(Bench.Side.class);
    for (int round = 0; round < bench.repeats(); round++) {
      for (Bench.Side side : sides) {
        loads
            .computeIfAbsent(side, unused -> new ArrayList<>())
            .add(load(side, files, answers.get(0)));
      }
    }
    report("first load", loads);
    if (changes == 0) {
      return;
    }
    Map<Bench.Side, List<Double>> updates = new EnumMap<>(Bench.Side.class);
    for (Bench.Side side : sides) {
      Changes followed = follow(side, files, answers);
      updates.put(side, followed.seconds());
      if (side == Bench.Side.MEDALLION && options.smallScale > 0) {
        compareScales(followed);
      }
    }
    report(TpchFiles.CHANGED_LINES + " more line items", updates);
  }

  /** A change's cost should follow its own size, and not that of the tables. */
  private void compareScales(Changes large) throws IOException, InterruptedException, SQLException {
    TpchFiles files =
        TpchFiles.write(
            bench.work().resolve("tpch-small"), options.smallScale, WARM_UP + options.changes);
    Changes small = follow(Bench.Side.MEDALLION, files, TpchAnswers.of(files, bench.duck()));
    Bench.say(
        "TPC-H, a change at scale %s against %s: %.2f times as long (%.2f s against %.2f s; median of %d),"
            + " and %.2f times the processor time (%.2f s against %.2f s; mean)",
        options.scale,
        options.smallScale,
        large.median() / small.median(),
        large.median(),
        small.median(),
        options.changes,
        large.processorSeconds() / small.processorSeconds(),
        large.processorSeconds(),
        small.processorSeconds());
  }

  private double load(Bench.Side side, TpchFiles files, TpchAnswers answers)
      throws IOException, InterruptedException, SQLException {
    Path folder = prepare(side, files);
    Child.Cost cost = Child.run(job(side, folder, true), folder.resolve("output.log"));
    if (answers.reachedIn(folder.resolve("lake")).isEmpty()) {
      throw new IllegalStateException("The tables in " + folder + " are not the batch answers");
    }
    return cost.seconds();
  }

  /** Lands one change after another beside the running job. The first few only warm it up. */
  private Changes follow(Bench.Side side, TpchFiles files, List<TpchAnswers> answers)
      throws IOException, InterruptedException, SQLException {
    Path folder = prepare(side, files);
    List<Double> seconds = new ArrayList<>();
    try (Child child = new Child(job(side, folder, false), folder.resolve("output.log"))) {
      await(answers.get(0), child, folder);
      Duration whenWarm = Duration.ZERO;
      for (Path change : files.changes()) {
        if (seconds.size() == WARM_UP) {
          whenWarm = child.processorTime();
        }
        Instant start = Instant.now();
        land(files, change, folder);
        Instant end = await(answers.get(seconds.size() + 1), child, folder);
        seconds.add(Duration.between(start, end).toNanos() / 1e9);
      }
      return new Changes(
          seconds.subList(WARM_UP, seconds.size()),
          child.processorTime().minus(whenWarm).toNanos() / 1e9 / options.changes);
    }
  }

  /** Reads the tables only while the job rests, so that this takes no processor from it. */
  private static Instant await(TpchAnswers answers, Child child, Path folder)
      throws IOException, InterruptedException, SQLException {
    Instant deadline = Instant.now().plus(LONGEST);
    while (Instant.now().isBefore(deadline)) {
      child.requireAlive();
      Optional<Instant> reached =
          child.shareOfCore(GLANCE) < RESTING
              ? answers.reachedIn(folder.resolve("lake"))
              : Optional.empty();
      if (reached.isPresent()) {
        return reached.get();
      }
    }
    throw new IOException("The job in " + folder + " did not come to rest with the batch answers");
  }

  private Path prepare(Bench.Side side, TpchFiles files) throws IOException {
    Map<String, String> queries = TpcQueries.tpch();
    Path folder =
        bench.freshFolder(side.name(), ViewPipeline.yaml(files.tables(), "", queries, 1), null);
    Path tables = Files.createDirectory(folder.resolve("tables"));
    for (TextTable table : files.tables()) {
      Files.writeString(tables.resolve(table.name()), table.columns("%s %s"));
      Files.createDirectory(folder.resolve("landing").resolve(table.name()));
    }
    Path texts = Files.createDirectory(folder.resolve("queries"));
    for (Map.Entry<String, String> query : queries.entrySet()) {
      Files.writeString(texts.resolve(query.getKey()), query.getValue());
    }
    land(files, files.first(), folder);
    return folder;
  }

  /** A link makes a file appear whole. */
  private static void land(TpchFiles files, Path part, Path folder) throws IOException {
    for (TextTable table : files.tables()) {
      Optional<Path> file = TpchFiles.fileOf(table, part);
      if (file.isPresent()) {
        Files.createLink(
            folder.resolve("landing").resolve(part.relativize(file.get())), file.get());
      }
    }
  }

  private ProcessBuilder job(Bench.Side side, Path folder, boolean once) throws IOException {
    if (side == Bench.Side.SPARK) {
      return SparkProcess.command(
          "TpchJob", List.of("-Xmx4g"), folder, List.of(once ? "once" : "continuous"));
    }
    return bench.job(side, folder, "csv", once);
  }

  private void report(String figure, Map<Bench.Side, List<Double>> seconds) {
    Bench.report("TPC-H at scale " + options.scale + ", " + figure, seconds);
  }
}

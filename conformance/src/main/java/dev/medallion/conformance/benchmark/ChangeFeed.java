package dev.medallion.conformance.benchmark;

import dev.medallion.conformance.SparkProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A change feed into bronze and a {@code latest} table, beside Spark's MERGE. */
final class ChangeFeed {
  private static final int WARM_UP = 3;
  private static final int TRIED = 3;
  private static final Duration REST = Duration.ofSeconds(2);
  private static final String BRONZE = "bronze/changes";
  private static final String SILVER = "silver/accounts";
  private static final String PIPELINE =
      """
      name: changes
      bronze:
        changes:
          path: landing
          format: csv
          schema: {%s}
      silver:
        accounts:
          from: bronze.changes
          latest: {key: [id], order_by: version, delete_when: op = 'delete'}
      """
          .formatted(ChangeFiles.COLUMNS.replaceAll("(\\w) ", "$1: "));

  private final Bench bench;
  private final TpchViews.Options options;
  private final ChangeFiles files;
  private final List<Path> feed;

  /** {@code size} is a share of 5 million changes to 2 million keys. */
  ChangeFeed(Bench bench, TpchViews.Options options, double size) throws IOException, SQLException {
    this.bench = bench;
    this.options = options;
    Path folder = bench.work().resolve("changes");
    files = new ChangeFiles(bench.duck(), folder, Math.round(5e6 * size), Math.round(2e6 * size));
    feed = Inputs.filesIn(files.writeFeed());
  }

  /** With null for {@code deletionVectors}, Spark gets them if they make it faster. */
  void compare(@Nullable Boolean deletionVectors)
      throws IOException, InterruptedException, SQLException {
    boolean vectors =
        deletionVectors != null
            ? deletionVectors
            : options.sides().contains(Bench.Side.SPARK) && areVectorsFaster();
    Map<Bench.Side, List<Double>> loads = new EnumMap<>(Bench.Side.class);
    for (int round = 0; round < bench.repeats(); round++) {
      for (Bench.Side side : options.sides()) {
        loads.computeIfAbsent(side, unused -> new ArrayList<>()).add(load(side, vectors));
      }
    }
    Bench.report(
        "%,d changes to %,d keys, first load".formatted(files.rows(), files.keys()), loads);
    Map<Bench.Side, List<Double>> updates = new EnumMap<>(Bench.Side.class);
    for (Bench.Side side : options.changes == 0 ? List.<Bench.Side>of() : options.sides()) {
      updates.put(side, follow(side, vectors, options.changes));
    }
    Bench.report("then 1,000 scattered updates", updates);
  }

  /** Only the updates decide, since the first load deletes no row from a file. */
  private boolean areVectorsFaster() throws IOException, InterruptedException, SQLException {
    double with = tryUpdates(true);
    double without = tryUpdates(false);
    Bench.say("Spark's updates: %.2f s with deletion vectors, %.2f s without", with, without);
    return with < without;
  }

  private double tryUpdates(boolean vectors)
      throws IOException, InterruptedException, SQLException {
    load(Bench.Side.SPARK, vectors);
    return Bench.median(
        follow(Bench.Side.SPARK, vectors, TRIED).stream().mapToDouble(each -> each));
  }

  private double load(Bench.Side side, boolean vectors)
      throws IOException, InterruptedException, SQLException {
    Path folder = bench.freshFolder(side.name(), PIPELINE, null);
    for (Path file : feed) {
      Files.createLink(folder.resolve("landing").resolve(file.getFileName()), file);
    }
    Child.Cost cost = Child.run(job(side, folder, vectors, true), folder.resolve("output.log"));
    check(folder, Duck.latest(folder.resolve("lake").resolve(SILVER)));
    return cost.seconds();
  }

  /** Goes on from the side's last load. Returns the seconds that each file of updates took. */
  private List<Double> follow(Bench.Side side, boolean vectors, int count)
      throws IOException, InterruptedException, SQLException {
    Path folder = bench.work().resolve(side.name());
    Path lake = folder.resolve("lake");
    List<Double> seconds = new ArrayList<>();
    Watched.Total updated = new Watched.Total(SILVER, files.updatedRows());
    try (Watched job = new Watched(bench, job(side, folder, vectors, false), folder, updated)) {
      for (int number = 0; number < WARM_UP + count; number++) {
        seconds.add(job.drop(files.writeUpdates(number), (number + 1L) * ChangeFiles.UPDATES));
        Thread.sleep(REST.toMillis());
      }
    }
    boolean needsSpark = side == Bench.Side.SPARK && vectors;
    check(folder, needsSpark ? exported(folder) : Duck.latest(lake.resolve(SILVER)));
    return seconds.subList(WARM_UP, seconds.size());
  }

  /** No time counts unless both tables are the batch answer over the files that have landed. */
  private void check(Path folder, String silver) throws IOException, SQLException {
    List<Path> landed = Inputs.filesIn(folder.resolve("landing"));
    String bronze = Duck.latest(folder.resolve("lake").resolve(BRONZE));
    if (!files.digest(bronze).equals(files.digestOfAll(landed))
        || !files.digest(silver).equals(files.digestOfLatest(landed))) {
      throw new IllegalStateException("The tables in " + folder + " are not the batch answers");
    }
  }

  private static String exported(Path folder) throws IOException, InterruptedException {
    Child.run(
        SparkProcess.command("ChangesJob", SparkProcess.BRIEF, folder, List.of("export")),
        folder.resolve("export.log"));
    return Duck.quote(folder.resolve("export/*.parquet"));
  }

  private ProcessBuilder job(Bench.Side side, Path folder, boolean vectors, boolean once)
      throws IOException {
    return side == Bench.Side.MEDALLION
        ? bench.job(side, folder, "csv", once)
        : SparkProcess.command(
            "ChangesJob",
            List.of("-Xmx4g"),
            folder,
            List.of(once ? "once" : "continuous", String.valueOf(vectors), ChangeFiles.COLUMNS));
  }
}

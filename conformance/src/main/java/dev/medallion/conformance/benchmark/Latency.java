package dev.medallion.conformance.benchmark;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/** From a file's arrival in a running job's folder to its rows in gold. */
record Latency(Bench bench) {
  private static final int WARM_UP = 3;
  private static final int MEASURED = 20;
  private static final Duration REST = Duration.ofSeconds(2);

  void compare() throws IOException, InterruptedException, SQLException {
    List<Path> files = Inputs.filesIn(new Inputs(bench).pieces(1 + WARM_UP + MEASURED, 1000));
    long[] trips = tripsAfterEach(bench, files);
    Map<Bench.Side, Double> medians = new EnumMap<>(Bench.Side.class);
    double idle = 0;
    for (Bench.Side side : Bench.Side.values()) {
      Path folder = bench.freshFolder(side.name(), Job.pipeline("csv"), null);
      Files.copy(files.get(0), folder.resolve("landing/first.csv"));
      try (Watched job = new Watched(bench, side, folder)) {
        job.await(trips[0]);
        double[] seconds = new double[files.size()];
        for (int i = 1; i < files.size(); i++) {
          Thread.sleep(REST.toMillis());
          seconds[i] = job.drop(files.get(i), trips[i]);
        }
        medians.put(side, Bench.median(Arrays.stream(seconds).skip(1 + WARM_UP)));
        idle = side == Bench.Side.MEDALLION ? job.idleShare() : idle;
      }
    }
    bench
        .duck()
        .requireEqual(bench.work().resolve("MEDALLION/lake"), bench.work().resolve("SPARK/lake"));
    double ours = requireNonNull(medians.get(Bench.Side.MEDALLION));
    double spark = requireNonNull(medians.get(Bench.Side.SPARK));
    Bench.say(
        "latency: %.1f times as fast (%.2f s against %.2f s); median of %d",
        spark / ours, ours, spark, MEASURED);
    Bench.say("idle: %.1f%% of a core", idle * 100);
  }

  /** How many trips gold must count after each file, in order of name. */
  static long[] tripsAfterEach(Bench bench, List<Path> files) throws SQLException {
    long[] trips = new long[files.size()];
    bench.duck().execute("create or replace table seen as " + Job.bronzeSql(files.get(0)));
    for (int i = 0; i < files.size(); i++) {
      bench.duck().execute("insert into seen " + Job.bronzeSql(files.get(i)));
      trips[i] = bench.duck().number("select count(*) from (" + Job.silverSql("from seen") + ")");
    }
    return trips;
  }
}

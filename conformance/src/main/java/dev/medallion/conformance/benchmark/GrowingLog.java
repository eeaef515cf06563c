package dev.medallion.conformance.benchmark;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.sql.SQLException;
import java.util.Arrays;

/** What one more line costs in a large file that has been loaded, against a small one. */
record GrowingLog(Bench bench, long largeRows) {
  private static final long SMALL_ROWS = 1_000;
  private static final String PIPELINE =
      """
      name: bench
      bronze:
        yellow: {path: landing}
      gold:
        speed_bins: {from: bronze.yellow, group_by: [VendorID], measures: {total_trips: count(*)}}
      """;

  /** Medians for one line. {@code megabytesRead} is the whole process's, from files and sockets. */
  private record Cost(
      double fileMegabytes, double secondsOnce, double secondsRunning, double megabytesRead) {}

  void measure() throws IOException, InterruptedException, SQLException {
    Cost small = append("small-log", SMALL_ROWS);
    Cost large = append("large-log", largeRows);
    Bench.say(
        "a line appended to %.0f MB, in a new run --once: %.2f times as long as to a small file (%.1f s against %.1f s)",
        large.fileMegabytes(),
        large.secondsOnce() / small.secondsOnce(),
        large.secondsOnce(),
        small.secondsOnce());
    Bench.say(
        "the same while running, until gold has it: %.2f times as long (%.2f s against %.2f s), with %.1f MB read against %.1f MB",
        large.secondsRunning() / small.secondsRunning(),
        large.secondsRunning(),
        small.secondsRunning(),
        large.megabytesRead(),
        small.megabytesRead());
  }

  private Cost append(String name, long rows)
      throws IOException, InterruptedException, SQLException {
    Path folder = bench.freshFolder(name, PIPELINE, null);
    Path log = Inputs.write(folder.resolve("landing/log.csv"), 0, rows);
    Inputs.settle(log);
    bench.loadOnce(folder, null);

    long loaded = rows;
    double[] once = new double[bench.repeats()];
    for (int i = 0; i < once.length; i++) {
      appendLine(log, loaded++);
      Inputs.settle(log);
      once[i] = bench.loadOnce(folder, null).seconds();
    }

    double[] running = new double[bench.repeats()];
    double[] read = new double[bench.repeats()];
    try (Watched job = new Watched(bench, Bench.Side.MEDALLION, folder)) {
      appendLine(log, loaded++);
      job.await(loaded);
      for (int i = 0; i < running.length; i++) {
        double readBefore = job.child().megabytesRead();
        appendLine(log, loaded++);
        long start = System.nanoTime();
        running[i] = (job.await(loaded) - start) / 1e9;
        read[i] = job.child().megabytesRead() - readBefore;
      }
    }
    return new Cost(
        Files.size(log) / 1e6,
        Bench.median(Arrays.stream(once)),
        Bench.median(Arrays.stream(running)),
        Bench.median(Arrays.stream(read)));
  }

  private void appendLine(Path log, long row) throws IOException {
    String line = Files.readAllLines(Inputs.write(bench.work().resolve("line.csv"), row, 1)).get(1);
    Files.writeString(log, line + "\n", StandardOpenOption.APPEND);
  }
}

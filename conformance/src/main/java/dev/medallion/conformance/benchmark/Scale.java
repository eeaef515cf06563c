package dev.medallion.conformance.benchmark;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.List;

/** Medallion by itself, as the rows and the files grow. */
record Scale(Bench bench) {
  private static final String SMALL_HEAP = "512m";
  private static final int MANY_FILES = 100_000;

  /** Ten times the rows, in one file of about 3 GB, and then a restart. */
  void rows() throws IOException, InterruptedException, SQLException {
    Inputs inputs = new Inputs(bench);
    Path small = bench.freshFolder("scale", Job.pipeline("csv"), inputs.generated(Inputs.ROWS));
    Child.Cost base = bench.loadOnce(small, SMALL_HEAP);

    Path folder = bench.freshFolder("scale", Job.pipeline("csv"), null);
    Path file = Inputs.write(folder.resolve("landing/large.csv"), 0, 10 * Inputs.ROWS);
    Inputs.settle(file);
    Child.Cost large = bench.loadOnce(folder, SMALL_HEAP);
    requireBronzeRows(folder, 10 * Inputs.ROWS);
    Bench.say(
        "30 million rows in one %.1f GB file: %.1f times as long as 3 million (%.1f s against %.1f s), %.0f MB against %.0f MB, heap %s",
        Files.size(file) / 1e9,
        large.seconds() / base.seconds(),
        large.seconds(),
        base.seconds(),
        large.megabytes(),
        base.megabytes(),
        SMALL_HEAP);
    restart("30 million rows", folder, 10 * Inputs.ROWS);
  }

  void files() throws IOException, InterruptedException, SQLException {
    Path folder = bench.freshFolder("scale", Job.pipeline("csv"), null);
    for (int i = 0; i < MANY_FILES; i++) {
      Path day = Files.createDirectories(folder.resolve("landing/" + i / 1000));
      Inputs.settle(Inputs.write(day.resolve(i + ".csv"), i, 1));
    }
    Bench.say("100,000 files of one row: %.1f s", bench.loadOnce(folder, SMALL_HEAP).seconds());
    requireBronzeRows(folder, MANY_FILES);
    restart("100,000 files", folder, MANY_FILES);
  }

  void commands() throws IOException, InterruptedException {
    Inputs inputs = new Inputs(bench);
    Path folder = bench.freshFolder("commands", Job.pipeline("csv"), inputs.main());
    bench.loadOnce(folder, null);
    String sample = Inputs.filesIn(inputs.pieces(1, 10_000)).get(0).toString();
    for (List<String> command :
        List.of(
            List.of("run", "pipeline.yaml", "--once"),
            List.of("query", "pipeline.yaml", "select * from gold.speed_bins"),
            List.of("status", "pipeline.yaml"),
            List.of("preview", sample),
            List.of("check", "pipeline.yaml"))) {
      double[] seconds = new double[bench.repeats()];
      for (int i = 0; i < seconds.length; i++) {
        seconds[i] =
            Child.run(
                    bench.medallion(folder, command.toArray(String[]::new)),
                    folder.resolve("output.log"))
                .seconds();
      }
      Bench.say("%s: %.2f s", command.get(0), Bench.median(Arrays.stream(seconds)));
    }
  }

  private void restart(String loaded, Path folder, long rows)
      throws IOException, InterruptedException, SQLException {
    Path empty = bench.freshFolder("empty", Job.pipeline("csv"), null);
    bench.loadOnce(empty, SMALL_HEAP);
    double[] seconds = new double[2];
    for (int i = 0; i < seconds.length; i++) {
      Path pipeline = List.of(folder, empty).get(i);
      Inputs.settle(Inputs.write(pipeline.resolve("landing/new.csv"), rows, 1000));
      seconds[i] = bench.loadOnce(pipeline, SMALL_HEAP).seconds();
    }
    requireBronzeRows(folder, rows + 1000);
    Bench.say(
        "a restart and one small file after %s: %.2f times the cost on an empty pipeline (%.1f s against %.1f s)",
        loaded, seconds[0] / seconds[1], seconds[0], seconds[1]);
  }

  private void requireBronzeRows(Path folder, long expected) throws IOException, SQLException {
    long rows =
        bench
            .duck()
            .number(
                "select count(*) from " + Duck.latest(folder.resolve("lake").resolve(Job.BRONZE)));
    if (rows != expected) {
      throw new IllegalStateException("bronze has " + rows + " rows, not " + expected);
    }
  }
}

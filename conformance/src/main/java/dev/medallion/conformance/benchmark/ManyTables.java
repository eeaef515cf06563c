package dev.medallion.conformance.benchmark;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Arrays;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Medallion by itself, with 67 chains of a bronze, a silver and a gold table against one. */
record ManyTables(Bench bench) {
  private static final int CHAINS = 67;
  private static final int ROWS = 100;
  private static final int WARM_UP = 3;
  private static final int MEASURED = 10;
  private static final Duration REST = Duration.ofSeconds(2);
  private static final Duration LONGEST = Duration.ofMinutes(5);

  void measure() throws IOException, InterruptedException, SQLException {
    double[] few = new double[bench.repeats()];
    double[] many = new double[bench.repeats()];
    Child.Peaks peaks = Child.Peaks.NONE;
    Path folder = bench.work();
    for (int i = 0; i < bench.repeats(); i++) {
      folder = prepare(1);
      few[i] = bench.loadOnce(folder, null).seconds();
      requireLoaded(folder, 1);
      folder = prepare(CHAINS);
      try (Child child = start(folder, true)) {
        many[i] = child.finish().seconds();
        peaks = peaks.and(child.peaks());
      }
      requireLoaded(folder, CHAINS);
    }
    double one = Bench.median(Arrays.stream(few));
    double all = Bench.median(Arrays.stream(many));
    Bench.say(
        "201 tables: %.1f times as long as 3 (%.1f s against %.1f s), at most %d threads and %d open files",
        all / one, all, one, peaks.threads(), peaks.openFiles());
    Bench.say("again, with nothing new: %.1f s", bench.loadOnce(folder, null).seconds());
    runContinuously(prepare(CHAINS));
  }

  /** Each file goes to a chain that has had none since the start, and so is asleep. */
  private void runContinuously(Path folder) throws IOException, InterruptedException, SQLException {
    try (Child child = start(folder, false)) {
      for (int chain = 0; chain < CHAINS; chain++) {
        awaitRows(child, folder, chain, ROWS, Duration.ofMillis(200));
      }
      Thread.sleep(10_000);
      double idle = child.shareOfCore(Duration.ofSeconds(20));
      requireLoaded(folder, CHAINS);
      double[] seconds = new double[WARM_UP + MEASURED];
      for (int chain = 0; chain < seconds.length; chain++) {
        Path beside = Files.writeString(folder.resolve("next"), rows(ROWS));
        Thread.sleep(REST.toMillis());
        long start = System.nanoTime();
        Files.move(beside, source(folder, chain).resolve("b.csv"), StandardCopyOption.ATOMIC_MOVE);
        seconds[chain] =
            (awaitRows(child, folder, chain, 2 * ROWS, Duration.ofMillis(5)) - start) / 1e9;
      }
      Bench.say(
          "running: at most %d threads and %d open files; idle %.1f%% of a core; a file reaches a sleeping gold table in %.2f s, median of %d (slowest %.2f s)",
          child.peaks().threads(),
          child.peaks().openFiles(),
          idle * 100,
          Bench.median(Arrays.stream(seconds).skip(WARM_UP)),
          MEASURED,
          Arrays.stream(seconds).skip(WARM_UP).max().orElseThrow());
    }
  }

  private Child start(Path folder, boolean once) throws IOException {
    return new Child(
        bench.job(Bench.Side.MEDALLION, folder, "csv", once), folder.resolve("output.log"));
  }

  private Path prepare(int chains) throws IOException {
    String pipeline =
        "name: many\nbronze:\n"
            + lines(chains, "  t%1$d: {path: landing/%1$d}\n")
            + "silver:\n"
            + lines(chains, "  t%1$d: {from: bronze.t%1$d, dedup: [id]}\n")
            + "gold:\n"
            + lines(
                chains,
                "  t%1$d: {from: silver.t%1$d, group_by: [kind], measures: {n: count(*)}}\n");
    Path folder = bench.freshFolder("tables", pipeline, null);
    for (int chain = 0; chain < chains; chain++) {
      Path file = Files.createDirectories(source(folder, chain)).resolve("a.csv");
      Inputs.settle(Files.writeString(file, rows(0)));
    }
    return folder;
  }

  private static String lines(int chains, String pattern) {
    return IntStream.range(0, chains).mapToObj(pattern::formatted).collect(Collectors.joining());
  }

  private static Path source(Path folder, int chain) {
    return folder.resolve("landing/" + chain);
  }

  private static String rows(int firstId) {
    return IntStream.range(firstId, firstId + ROWS)
        .mapToObj(id -> id + "," + id % 5 + "\n")
        .collect(Collectors.joining("", "id,kind\n", ""));
  }

  private void requireLoaded(Path folder, int chains) throws IOException, SQLException {
    for (int chain = 0; chain < chains; chain++) {
      if (number(folder.resolve("lake/bronze/t" + chain), "count(*)") != ROWS
          || number(folder.resolve("lake/silver/t" + chain), "count(*)") != ROWS
          || number(folder.resolve("lake/gold/t" + chain), "sum(n)") != ROWS) {
        throw new IllegalStateException(
            "chain " + chain + " lacks rows or has too many: " + folder);
      }
    }
  }

  /** The moment when the commit that brings a gold table to this many rows was first seen. */
  private long awaitRows(Child child, Path folder, int chain, long rows, Duration poll)
      throws IOException, InterruptedException, SQLException {
    Path gold = folder.resolve("lake/gold/t" + chain);
    long deadline = System.nanoTime() + LONGEST.toNanos();
    long checked = 0;
    while (System.nanoTime() - deadline < 0) {
      long versions = Duck.nextVersion(gold);
      long seen = System.nanoTime();
      if (versions > checked && number(gold, "sum(n)") == rows) {
        return seen;
      }
      checked = versions;
      child.requireAlive();
      child.notePeaks();
      Thread.sleep(poll.toMillis());
    }
    throw new IOException(gold + " did not reach " + rows + " rows");
  }

  private long number(Path table, String aggregate) throws IOException, SQLException {
    Set<Path> files = Duck.files(table, Long.MAX_VALUE);
    return files.isEmpty()
        ? 0
        : bench.duck().number("select " + aggregate + " from " + Duck.from(files));
  }
}

package dev.medallion.conformance.benchmark;

import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * How much of the job's processor time its busiest threads take with several partitions. No machine
 * can be faster than that one thread. The times come from /proc, so it needs Linux.
 */
record ThreadShares(Bench bench) {
  private static final int PARTITIONS = 8;
  private static final int SHOWN = 5;

  /** Linux cuts a thread's name to 15 characters, and counts its time in hundredths of a second. */
  private record Usage(String name, long ticks) {}

  void measure() throws IOException, InterruptedException, SQLException {
    Path files = new Inputs(bench).main();
    compare("the input's files", files);
    compare("one file", asOneFile(files));
  }

  private void compare(String title, Path landing)
      throws IOException, InterruptedException, SQLException {
    Path one = folder(1, landing);
    long ticksOfOne = run(one, new HashMap<>());
    Path several = folder(PARTITIONS, landing);
    Map<Path, Usage> threads = new HashMap<>();
    long ticks = run(several, threads);
    for (String table : List.of(Job.BRONZE, Job.SILVER, Job.GOLD)) {
      if (!digest(one, table).equals(digest(several, table))) {
        throw new IllegalStateException(table + " differs between " + one + " and " + several);
      }
    }
    Bench.say(
        "threads, %s on %d partitions: the busiest take %s of %.1f s of processor time, which is %.2f times that of one partition",
        title,
        PARTITIONS,
        threads.values().stream()
            .sorted(Comparator.comparingLong(Usage::ticks).reversed())
            .limit(SHOWN)
            .map(
                each ->
                    String.format(
                        Locale.ROOT, "%.1f%% (%s)", 100.0 * each.ticks() / ticks, each.name()))
            .collect(Collectors.joining(", ")),
        ticks / 100.0,
        (double) ticks / ticksOfOne);
  }

  private Path folder(int partitions, Path landing) throws IOException {
    String pipeline = Job.pipeline("csv") + "kafka: {partitions: " + partitions + "}\n";
    return bench.freshFolder("partitions-" + partitions, pipeline, landing);
  }

  /** Gives the whole process's time. A thread that has ended keeps the time that was last seen. */
  private long run(Path folder, Map<Path, Usage> threads) throws IOException, InterruptedException {
    try (Child child =
        new Child(
            bench.job(Bench.Side.MEDALLION, folder, "csv", true), folder.resolve("output.log"))) {
      Path process = Path.of("/proc", Long.toString(child.pid()));
      long ticks = 0;
      for (Usage all; (all = usage(process)) != null; Thread.sleep(100)) {
        ticks = all.ticks();
        File[] tasks = process.resolve("task").toFile().listFiles();
        for (File task : tasks == null ? new File[0] : tasks) {
          Usage usage = usage(task.toPath());
          if (usage != null) {
            threads.put(task.toPath(), usage);
          }
        }
      }
      child.finish();
      return ticks;
    }
  }

  /** Null once the process or thread has ended. */
  private static @Nullable Usage usage(Path folder) {
    try {
      String stat = Files.readString(folder.resolve("stat"));
      int nameEnd = stat.lastIndexOf(')');
      String[] fields = stat.substring(nameEnd + 2).split(" ", -1);
      // The time in the program and in the kernel are fields 14 and 15, and the name is field 2.
      return new Usage(
          stat.substring(stat.indexOf('(') + 1, nameEnd),
          Long.parseLong(fields[11]) + Long.parseLong(fields[12]));
    } catch (IOException ended) {
      return null;
    }
  }

  /** It covers each row's file and number, and so which of two duplicates has stayed. */
  private List<List<@Nullable Object>> digest(Path folder, String table)
      throws IOException, SQLException {
    return bench
        .duck()
        .sortedRows(
            "(select count(*), sum(hash(t)) from (select columns(c -> c <> '_ingested_at') from %s) t)"
                .formatted(Duck.latest(folder.resolve("lake").resolve(table))));
  }

  private Path asOneFile(Path files) throws IOException {
    Path folder = Files.createDirectories(bench.work().resolve("one-file"));
    Path all = folder.resolve("trips.csv");
    try (Writer out = Files.newBufferedWriter(all)) {
      boolean hasHeader = false;
      for (Path file : Inputs.filesIn(files)) {
        try (BufferedReader in = Files.newBufferedReader(file)) {
          String header = in.readLine();
          if (!hasHeader) {
            out.write(header + "\n");
            hasHeader = true;
          }
          for (String line; (line = in.readLine()) != null; ) {
            out.write(line + "\n");
          }
        }
      }
    }
    Inputs.settle(all);
    return folder;
  }
}

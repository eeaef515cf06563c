package dev.medallion.conformance.benchmark;

import dev.medallion.conformance.SparkProcess;
import dev.medallion.runtime.storage.Folders;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * Where and how one benchmark runs.
 *
 * @param input a folder of the user's CSV files, in place of generated ones
 * @param stateStore the one that Spark uses: hdfs or rocksdb
 */
record Bench(
    Path launcher, Path work, @Nullable Path input, int repeats, String stateStore, Duck duck) {
  /** The two that do the job. */
  enum Side {
    MEDALLION,
    SPARK
  }

  /** A folder with nothing in it but the pipeline file and a link to the files. */
  Path freshFolder(String name, String pipeline, @Nullable Path landing) throws IOException {
    Path folder = work.resolve(name);
    Folders.delete(folder);
    Files.createDirectories(folder);
    Files.writeString(folder.resolve("pipeline.yaml"), pipeline);
    if (landing == null) {
      Files.createDirectory(folder.resolve("landing"));
    } else {
      Files.createSymbolicLink(folder.resolve("landing"), landing);
    }
    return folder;
  }

  ProcessBuilder medallion(Path folder, String... arguments) {
    ProcessBuilder command = new ProcessBuilder(launcher.toString()).directory(folder.toFile());
    command.command().addAll(List.of(arguments));
    return command;
  }

  ProcessBuilder job(Side side, Path folder, String format, boolean once) throws IOException {
    if (side == Side.MEDALLION) {
      return once
          ? medallion(folder, "run", "pipeline.yaml", "--once")
          : medallion(folder, "run", "pipeline.yaml");
    }
    String provider = stateStore.equals("rocksdb") ? "RocksDB" : "HDFSBacked";
    return SparkProcess.command(
        "TaxiJob",
        List.of("-Xmx4g"),
        folder,
        List.of(
            once ? "once" : "continuous",
            format,
            "org.apache.spark.sql.execution.streaming.state." + provider + "StateStoreProvider",
            Job.columns("%s %s")));
  }

  /** One {@code run --once}, with this heap if one is given. */
  Child.Cost loadOnce(Path folder, @Nullable String heap) throws IOException, InterruptedException {
    ProcessBuilder command = job(Side.MEDALLION, folder, "csv", true);
    if (heap != null) {
      command.environment().put("MEDALLION_JAVA_OPTS", "-Xmx" + heap);
    }
    return Child.run(command, folder.resolve("output.log"));
  }

  Bench withStateStore(String other) {
    return new Bench(launcher, work, input, repeats, other, duck);
  }

  static double median(DoubleStream values) {
    double[] sorted = values.sorted().toArray();
    return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
  }

  /** Says the ratio of the sides' medians, or the median of the one side that has run. */
  static void report(String title, Map<Side, List<Double>> seconds) {
    Map<Side, Double> medians = new EnumMap<>(Side.class);
    seconds.forEach(
        (side, all) -> medians.put(side, median(all.stream().mapToDouble(each -> each))));
    Double ours = medians.get(Side.MEDALLION);
    Double spark = medians.get(Side.SPARK);
    int count = seconds.values().stream().mapToInt(List::size).max().orElse(0);
    if (ours != null && spark != null) {
      say(
          "%s: %.2f times as fast (%.2f s against %.2f s); median of %d",
          title, spark / ours, ours, spark, count);
    } else {
      medians.forEach(
          (side, median) -> say("%s: %.2f s on %s; median of %d", title, median, side, count));
    }
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation is not on the class path.
  static void say(String pattern, Object... values) {
    System.out.println(String.format(Locale.ROOT, pattern, values));
  }
}

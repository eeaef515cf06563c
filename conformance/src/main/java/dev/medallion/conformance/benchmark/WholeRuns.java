package dev.medallion.conformance.benchmark;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/** Both sides from an empty lake to exit, in turn. */
record WholeRuns(Bench bench) {
  /** Returns Medallion's folder from its last run. */
  Path compare(String title, Path landing, String format)
      throws IOException, InterruptedException, SQLException {
    Map<Bench.Side, List<Child.Cost>> costs = new EnumMap<>(Bench.Side.class);
    for (int round = 0; round < bench.repeats(); round++) {
      for (Bench.Side side : Bench.Side.values()) {
        costs.computeIfAbsent(side, unused -> new ArrayList<>()).add(run(side, landing, format));
      }
      bench
          .duck()
          .requireEqual(
              folder(Bench.Side.MEDALLION).resolve("lake"),
              folder(Bench.Side.SPARK).resolve("lake"));
    }
    Child.Cost ours = median(requireNonNull(costs.get(Bench.Side.MEDALLION)));
    Child.Cost spark = median(requireNonNull(costs.get(Bench.Side.SPARK)));
    Bench.say(
        "%s: %.2f times as fast (%.1f s against %.1f s), in %.2f of the memory (%.0f MB against %.0f MB); median of %d",
        title,
        spark.seconds() / ours.seconds(),
        ours.seconds(),
        spark.seconds(),
        ours.megabytes() / spark.megabytes(),
        ours.megabytes(),
        spark.megabytes(),
        bench.repeats());
    return folder(Bench.Side.MEDALLION);
  }

  /** Spark is given whichever of its state stores is faster on this input. */
  String fasterStateStore(Path landing) throws IOException, InterruptedException {
    double hdfs =
        new WholeRuns(bench.withStateStore("hdfs")).run(Bench.Side.SPARK, landing, "csv").seconds();
    double rocks =
        new WholeRuns(bench.withStateStore("rocksdb"))
            .run(Bench.Side.SPARK, landing, "csv")
            .seconds();
    Bench.say("Spark's state stores: hdfs %.1f s, rocksdb %.1f s", hdfs, rocks);
    return hdfs <= rocks ? "hdfs" : "rocksdb";
  }

  void floor(Path landing) throws SQLException {
    long start = System.nanoTime();
    String rows = Job.bronzeSql(landing.resolve("*"));
    rows = store(rows, "bronze");
    rows = store(Job.silverSql(rows), "silver");
    store(Job.goldSql(rows), "gold");
    Bench.say("the floor, DuckDB in one batch: %.1f s", (System.nanoTime() - start) / 1e9);
  }

  static void disk(Path folder, Path landing) throws IOException {
    double input = (double) Inputs.bytesIn(landing);
    Bench.say(
        "disk per input byte: topics %.2f, state stores %.2f, tables %.2f (input %.0f MB)",
        Inputs.bytesIn(folder.resolve(".medallion/kafka")) / input,
        Inputs.bytesIn(folder.resolve(".medallion/streams")) / input,
        Inputs.bytesIn(folder.resolve("lake")) / input,
        input / 1e6);
  }

  private String store(String rows, String name) throws SQLException {
    String file = Duck.quote(bench.work().resolve("floor-" + name + ".parquet"));
    bench.duck().execute("copy (" + rows + ") to " + file);
    return "from " + file;
  }

  private Child.Cost run(Bench.Side side, Path landing, String format)
      throws IOException, InterruptedException {
    Path folder = bench.freshFolder(side.name(), Job.pipeline(format), landing);
    return Child.run(bench.job(side, folder, format, true), folder.resolve("output.log"));
  }

  private Path folder(Bench.Side side) {
    return bench.work().resolve(side.name());
  }

  private static Child.Cost median(List<Child.Cost> costs) {
    return new Child.Cost(
        Bench.median(costs.stream().mapToDouble(Child.Cost::seconds)),
        Bench.median(costs.stream().mapToDouble(Child.Cost::megabytes)));
  }
}

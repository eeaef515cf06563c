package dev.medallion.conformance.benchmark;

import dev.medallion.runtime.storage.Folders;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The benchmark's command. Run nothing else meanwhile, and compare only within one run. */
@Command(name = "benchmark", mixinStandardHelpOptions = true)
public final class Benchmark implements Callable<Integer> {
  /** What can be measured. */
  enum Figure {
    THROUGHPUT,
    COLD,
    LATENCY,
    PARQUET,
    SMALL,
    COMMANDS,
    ROWS,
    FILES,
    STATE,
    THREADS,
    RESTART,
    CHANGES,
    CORRECTION,
    LOG,
    UPKEEP,
    TABLES,
    TPCH
  }

  @Parameters(
      paramLabel = "FIGURE",
      description = "Any of ${COMPLETION-CANDIDATES}. Default: the first three.")
  private List<Figure> figures = new ArrayList<>();

  @Option(
      names = "--input",
      description = "A folder of yellow taxi CSV files. Default: generated rows.")
  private @Nullable Path input;

  @Option(names = "--repeats", description = "Default: ${DEFAULT-VALUE}.")
  private int repeats = 3;

  @Option(
      names = "--state-store",
      description = "Spark's: hdfs or rocksdb. Default: try both, keep the faster.")
  private @Nullable String stateStore;

  @Option(
      names = "--deletion-vectors",
      arity = "1",
      description = "Spark's, in CHANGES: true or false. Default: try both, keep the faster.")
  private @Nullable Boolean deletionVectors;

  @Option(
      names = "--size",
      description = "A share of the rows and keys of STATE, RESTART and CHANGES. Default: 1.")
  private double size = 1;

  @Mixin private TpchViews.Options tpch = new TpchViews.Options();

  @Option(
      names = "--log-rows",
      description = "Of the large log. Default: ${DEFAULT-VALUE}, or 1 GB.")
  private long logRows = 10_000_000;

  @Option(names = "--launcher", required = true, hidden = true)
  private Path launcher;

  private Benchmark() {}

  public static void main(String[] arguments) {
    System.exit(
        new CommandLine(new Benchmark())
            .setCaseInsensitiveEnumValuesAllowed(true)
            .execute(arguments));
  }

  @Override
  public Integer call() throws IOException, InterruptedException, SQLException {
    List<Figure> wanted =
        figures.isEmpty() ? List.of(Figure.THROUGHPUT, Figure.COLD, Figure.LATENCY) : figures;
    Path work = Files.createTempDirectory("medallion-benchmark");
    try (Duck duck = new Duck()) {
      Bench bench =
          new Bench(
              launcher, work, input == null ? null : input.toAbsolutePath(), repeats, "", duck);
      if (stateStore != null) {
        bench = bench.withStateStore(stateStore);
      } else if (wanted.stream().anyMatch(figure -> figure.compareTo(Figure.SMALL) <= 0)) {
        bench =
            bench.withStateStore(new WholeRuns(bench).fasterStateStore(new Inputs(bench).main()));
      }
      for (Figure figure : wanted) {
        measure(figure, bench);
      }
      Bench.say(
          "%d cores, Java %s, input: %s",
          Runtime.getRuntime().availableProcessors(),
          Runtime.version(),
          input == null ? "generated rows" : input);
    }
    // Kept after a failure, whose message points into it.
    Folders.delete(work);
    return 0;
  }

  private void measure(Figure figure, Bench bench)
      throws IOException, InterruptedException, SQLException {
    Inputs inputs = new Inputs(bench);
    WholeRuns runs = new WholeRuns(bench);
    switch (figure) {
      case THROUGHPUT -> {
        WholeRuns.disk(runs.compare("throughput", inputs.main(), "csv"), inputs.main());
        runs.floor(inputs.main());
      }
      case COLD -> runs.compare("cold start, 10,000 rows", inputs.pieces(1, 10_000), "csv");
      case LATENCY -> new Latency(bench).compare();
      case PARQUET -> runs.compare("Parquet input", inputs.asParquet(), "parquet");
      case SMALL -> runs.compare("2,000 files of 100 rows", inputs.pieces(2000, 100), "csv");
      case COMMANDS -> new Scale(bench).commands();
      case ROWS -> new Scale(bench).rows();
      case FILES -> new Scale(bench).files();
      case LOG -> new GrowingLog(bench, logRows).measure();
      case THREADS -> new ThreadShares(bench).measure();
      case STATE -> new LargeState(bench, size).measure();
      case RESTART -> new LargeState(bench, size).restart();
      case CHANGES -> new ChangeFeed(bench, tpch, size).compare(deletionVectors);
      case CORRECTION -> new Correction(bench).measure();
      case TPCH -> new TpchViews(bench, tpch).compare();
      case TABLES -> new ManyTables(bench).measure();
      case UPKEEP -> new SmallFiles(bench).measure();
    }
  }
}

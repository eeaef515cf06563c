package dev.medallion.conformance.benchmark;

import dev.medallion.conformance.SparkProcess;
import dev.medallion.lake.DeltaTable;
import dev.medallion.lake.Lake;
import dev.medallion.lake.TableSnapshot;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.TableDefinition;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.file.PipelineFile;
import dev.medallion.runtime.meta.MetaTables;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** What a thousand small files, landed one by one, leave behind. */
record SmallFiles(Bench bench) {
  private static final int FILES = 1000;
  private static final int ROWS_EACH = 10;

  void measure() throws IOException, InterruptedException, SQLException {
    List<Path> files = Inputs.filesIn(new Inputs(bench).pieces(FILES, ROWS_EACH));
    long[] trips = Latency.tripsAfterEach(bench, files);
    Path folder = bench.freshFolder("upkeep", Job.pipeline("csv"), null);
    double[] seconds = new double[FILES];
    try (Watched job = new Watched(bench, Bench.Side.MEDALLION, folder)) {
      for (int i = 0; i < FILES; i++) {
        seconds[i] = job.drop(files.get(i), trips[i]);
      }
    }
    bench.loadOnce(folder, null);

    Pipeline pipeline = PipelineFile.load(folder.resolve("pipeline.yaml"));
    Lake lake = Lake.open(pipeline);
    List<String> queries = new ArrayList<>();
    List<String> expected = new ArrayList<>();
    int mostFiles = 0;
    for (TableName name :
        Stream.concat(
                pipeline.tables().stream().map(TableDefinition::name), MetaTables.ALL.stream())
            .toList()) {
      DeltaTable table = lake.table(name);
      TableSnapshot latest = table.snapshot().orElseThrow();
      mostFiles = Math.max(mostFiles, latest.files().size());
      for (TableSnapshot version : List.of(latest, table.snapshotAt(latest.version() / 2))) {
        // The filter makes Spark read the files, where a bare count would come from the log.
        queries.add(
            "select count(*) as n from delta.`%s` version as of %s where hash(*) is not null and rand() >= 0"
                .formatted(table.location(), version.version()));
        expected.add("[{\"n\":" + version.rows() + "}]");
      }
    }
    List<String> found = SparkProcess.run("RunQueries", folder, Duration.ofMinutes(10), queries);
    if (!found.equals(expected)) {
      throw new IllegalStateException("Spark found " + found + ", not " + expected);
    }
    double tenth = Bench.median(Arrays.stream(seconds, 5, 15));
    double last = Bench.median(Arrays.stream(seconds, FILES - 10, FILES));
    Bench.say(
        "1,000 files one by one: at most %d live files in a table; from file to gold's commit, the last cost %.2f times the tenth (%.2f s against %.2f s, medians of ten); Spark read every table at two versions",
        mostFiles, last / tenth, last, tenth);
  }
}

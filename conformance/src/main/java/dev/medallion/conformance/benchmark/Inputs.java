package dev.medallion.conformance.benchmark;

import static java.util.Objects.requireNonNull;

import dev.medallion.conformance.examples.TaxiRows;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;

/** The files that the job is given, made once for each benchmark. */
record Inputs(Bench bench) {
  static final long ROWS = 3_000_000;
  private static final long ROWS_PER_FILE = 1_000_000;

  /** The user's files, or three million generated rows. */
  Path main() throws IOException {
    Path given = bench.input();
    return given != null ? given : generated(ROWS);
  }

  Path generated(long rows) throws IOException {
    Path folder = bench.work().resolve("generated-" + rows);
    if (!Files.exists(folder)) {
      Files.createDirectories(folder);
      for (long first = 0; first < rows; first += ROWS_PER_FILE) {
        settle(
            write(
                folder.resolve("trips-" + (1_000_000_000 + first) + ".csv"),
                first,
                Math.min(ROWS_PER_FILE, rows - first)));
      }
    }
    return folder;
  }

  /** The first rows of the main input, cut into files. */
  Path pieces(int files, int rowsEach) throws IOException {
    Path folder = bench.work().resolve("pieces-" + files + "x" + rowsEach);
    if (Files.exists(folder)) {
      return folder;
    }
    Files.createDirectories(folder);
    try (BufferedReader lines = Files.newBufferedReader(filesIn(main()).get(0))) {
      String header = lines.readLine();
      for (int file = 0; file < files; file++) {
        StringBuilder text = new StringBuilder(header).append('\n');
        for (int row = 0; row < rowsEach; row++) {
          text.append(requireNonNull(lines.readLine(), "the first input file is too short"))
              .append('\n');
        }
        settle(Files.writeString(folder.resolve((1_000_000 + file) + ".csv"), text));
      }
    }
    return folder;
  }

  Path asParquet() throws IOException, SQLException {
    Path folder = Files.createDirectories(bench.work().resolve("parquet"));
    bench.duck().execute("set TimeZone = 'UTC'");
    for (Path csv : filesIn(main())) {
      Path parquet = folder.resolve(csv.getFileName() + ".parquet");
      String rows = Job.bronzeSql(csv).replace("'timestamp'", "'timestamptz'");
      bench.duck().execute("copy (" + rows + ") to " + Duck.quote(parquet));
      settle(parquet);
    }
    return folder;
  }

  static Path write(Path file, long first, long rows) throws IOException {
    TaxiRows.CITY.write(file, first, rows);
    return file;
  }

  /** Dates a file back, so that nobody waits to see whether it is still being written. */
  static void settle(Path file) throws IOException {
    Instant earlier = Files.getLastModifiedTime(file).toInstant().minusSeconds(60);
    Files.setLastModifiedTime(file, FileTime.from(earlier));
  }

  static List<Path> filesIn(Path folder) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files.sorted().toList();
    }
  }

  static long bytesIn(Path folder) throws IOException {
    try (Stream<Path> files = Files.walk(folder)) {
      // The broker's index files are sparse while it runs, and trimmed once it has stopped.
      return files.filter(Files::isRegularFile).mapToLong(file -> file.toFile().length()).sum();
    }
  }
}

package dev.medallion.conformance.benchmark;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** A measured process. Memory and processor time come from /proc, so they need Linux. */
final class Child implements AutoCloseable {
  private static final Duration LONGEST = Duration.ofMinutes(40);

  /** A whole process's wall time, and its peak resident memory with its children's. */
  record Cost(double seconds, double megabytes) {}

  /** The most threads and open files that it was seen to have. */
  record Peaks(int threads, int openFiles) {
    static final Peaks NONE = new Peaks(0, 0);

    Peaks and(Peaks other) {
      return new Peaks(Math.max(threads, other.threads), Math.max(openFiles, other.openFiles));
    }
  }

  private final Process process;
  private final Path log;
  private final long started = System.nanoTime();
  private Peaks peaks = Peaks.NONE;

  Child(ProcessBuilder command, Path log) throws IOException {
    this.log = log;
    this.process = command.redirectErrorStream(true).redirectOutput(log.toFile()).start();
  }

  static Cost run(ProcessBuilder command, Path log) throws IOException, InterruptedException {
    try (Child child = new Child(command, log)) {
      return child.finish();
    }
  }

  Cost finish() throws IOException, InterruptedException {
    double peak = 0;
    while (!process.waitFor(200, TimeUnit.MILLISECONDS)) {
      notePeaks();
      double children =
          process
              .descendants()
              .filter(Child::runsItsOwnProgram)
              .mapToDouble(each -> megabytes(each.pid(), "VmRSS"))
              .sum();
      peak = Math.max(peak, megabytes(process.pid(), "VmHWM") + children);
      if (System.nanoTime() - started > LONGEST.toNanos()) {
        throw new IOException("The process ran for over " + LONGEST + ". See " + log);
      }
    }
    double seconds = (System.nanoTime() - started) / 1e9;
    if (process.exitValue() != 0) {
      throw new IOException(
          "The process exited " + process.exitValue() + ":\n" + Files.readString(log));
    }
    return new Cost(seconds, peak);
  }

  void notePeaks() {
    peaks = peaks.and(new Peaks(entriesIn("task"), entriesIn("fd")));
  }

  Peaks peaks() {
    return peaks;
  }

  private int entriesIn(String folder) {
    String[] names = Path.of("/proc", Long.toString(process.pid()), folder).toFile().list();
    return names == null ? 0 : names.length;
  }

  long pid() {
    return process.pid();
  }

  void requireAlive() throws IOException {
    if (!process.isAlive()) {
      throw new IOException("The process has ended:\n" + Files.readString(log));
    }
  }

  /** How much of one core the process uses while this waits so long. */
  double shareOfCore(Duration time) throws InterruptedException {
    Duration before = processorTime();
    Thread.sleep(time.toMillis());
    return (double) processorTime().minus(before).toMillis() / time.toMillis();
  }

  Duration processorTime() {
    return process.info().totalCpuDuration().orElseThrow();
  }

  /** From files and sockets, since it started. */
  double megabytesRead() throws IOException {
    String first = Files.readAllLines(Path.of("/proc", Long.toString(process.pid()), "io")).get(0);
    return Long.parseLong(first.replace("rchar:", "").strip()) / 1e6;
  }

  /** As {@code kill -9} does. */
  void kill() {
    process.destroyForcibly().onExit().join();
  }

  @Override
  public void close() {
    process.destroy();
    process.onExit().completeOnTimeout(process, 20, TimeUnit.SECONDS).join().destroyForcibly();
  }

  /** Until then a new process shows its parent's memory, which would be counted twice. */
  private static boolean runsItsOwnProgram(ProcessHandle child) {
    Optional<String> parents = child.parent().flatMap(parent -> parent.info().commandLine());
    return !child.info().commandLine().equals(parents);
  }

  private static double megabytes(long pid, String field) {
    try (Stream<String> lines = Files.lines(Path.of("/proc", Long.toString(pid), "status"))) {
      return lines
          .filter(line -> line.startsWith(field))
          .mapToDouble(line -> Long.parseLong(line.replaceAll("\\D", "")) * 1024 / 1e6)
          .sum();
    } catch (IOException | UncheckedIOException ended) {
      return 0;
    }
  }
}

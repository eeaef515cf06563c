package dev.medallion.conformance.benchmark;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Set;

/** A running job, into whose folder files are dropped. */
final class Watched implements AutoCloseable {
  private static final Duration LONGEST = Duration.ofMinutes(5);

  /** What shows how far a job is: an aggregate in SQL over one of its tables. */
  record Total(String table, String aggregate) {}

  private final Bench bench;
  private final Total total;
  private final Path folder;
  private final Child child;
  private long nextVersion;

  /** The taxi job, whose total is gold's count of trips. */
  Watched(Bench bench, Bench.Side side, Path folder) throws IOException {
    this(
        bench,
        bench.job(side, folder, "csv", false),
        folder,
        new Total(Job.GOLD, "sum(total_trips)"));
  }

  Watched(Bench bench, ProcessBuilder job, Path folder, Total total) throws IOException {
    this.total = total;
    this.nextVersion = Duck.nextVersion(folder.resolve("lake").resolve(total.table()));
    this.bench = bench;
    this.folder = folder;
    this.child = new Child(job, folder.resolve("output.log"));
  }

  Child child() {
    return child;
  }

  /** Renames a copy of the file into the folder. Returns the seconds until the total is reached. */
  double drop(Path file, long wanted) throws IOException, InterruptedException, SQLException {
    Path beside = Files.copy(file, folder.resolve("next"));
    long start = System.nanoTime();
    Files.move(
        beside,
        folder.resolve("landing").resolve(file.getFileName()),
        StandardCopyOption.ATOMIC_MOVE);
    return (await(wanted) - start) / 1e9;
  }

  /** The moment when the commit that brings the total to this was first seen. */
  long await(long wanted) throws IOException, InterruptedException, SQLException {
    Path table = folder.resolve("lake").resolve(total.table());
    long deadline = System.nanoTime() + LONGEST.toNanos();
    while (System.nanoTime() - deadline < 0) {
      if (Files.exists(Duck.logEntry(table, nextVersion))) {
        long seen = System.nanoTime();
        Set<Path> files = Duck.files(table, nextVersion++);
        if (!files.isEmpty()
            && bench.duck().number("select " + total.aggregate() + " from " + Duck.from(files))
                == wanted) {
          return seen;
        }
      } else {
        child.requireAlive();
        Thread.sleep(2);
      }
    }
    throw new IOException(total + " did not reach " + wanted + " in " + folder);
  }

  /** The share of one core that the process uses while nothing happens. */
  double idleShare() throws InterruptedException {
    Thread.sleep(10_000);
    return child.shareOfCore(Duration.ofSeconds(20));
  }

  @Override
  public void close() {
    child.close();
  }
}

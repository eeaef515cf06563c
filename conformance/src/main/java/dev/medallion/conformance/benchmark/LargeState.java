package dev.medallion.conformance.benchmark;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.List;

/** A {@code latest} table of five million keys, and one group with a million distinct values. */
record LargeState(Bench bench, double size) {
  private static final String HEAP = "1g";
  private static final int KEYS_OF_AN_OWNER = 5;
  private static final int UPDATES = 1000;
  private static final String PIPELINE =
      """
      name: accounts
      bronze:
        accounts: {path: landing}
      silver:
        accounts: {from: bronze.accounts, latest: {key: [id], order_by: version}}
      gold:
        overall:
          from: silver.accounts
          measures: {accounts: count(*), owners: count(distinct owner), versions: sum(version)}
      """;

  void measure() throws IOException, InterruptedException, SQLException {
    Path folder = bench.freshFolder("state", PIPELINE, null);
    write(folder.resolve("landing/1.csv"), 1, keys());
    Child.Cost first = bench.loadOnce(folder, HEAP);
    write(folder.resolve("landing/2.csv"), 2, UPDATES);
    Child.Cost update = bench.loadOnce(folder, HEAP);
    check(folder, keys() + UPDATES);
    Bench.say(
        "1,000 scattered updates of %,d keys: %.3f of the first load (%.1f s against %.1f s, whole process), peak %.0f MB, heap %s",
        keys(),
        update.seconds() / first.seconds(),
        update.seconds(),
        first.seconds(),
        first.megabytes(),
        HEAP);
  }

  /**
   * Times a run that updates 1,000 keys, after a running job has been stopped and after it has been
   * killed. That job has just updated a fiftieth of the keys, which is too little for its stores to
   * have saved.
   */
  void restart() throws IOException, InterruptedException, SQLException {
    Path folder = bench.freshFolder("restart", PIPELINE, null);
    write(folder.resolve("landing/1.csv"), 1, keys());
    bench.loadOnce(folder, null);
    long busy = keys() / 50;
    int version = 1;
    double[] clean = new double[bench.repeats()];
    double[] killed = new double[bench.repeats()];
    Watched.Total versions = new Watched.Total("gold/overall", "sum(versions)");
    for (int round = 0; round < 2 * bench.repeats(); round++) {
      boolean kills = round % 2 == 1;
      version++;
      Path updates = write(folder.resolve(version + ".csv"), version, busy);
      ProcessBuilder command = bench.medallion(folder, "run", "pipeline.yaml");
      try (Watched job = new Watched(bench, command, folder, versions)) {
        job.drop(updates, keys() + busy * (version - 1));
        if (kills) {
          job.child().kill();
        }
      }
      version++;
      write(folder.resolve("landing/" + version + ".csv"), version, UPDATES);
      (kills ? killed : clean)[round / 2] = bench.loadOnce(folder, null).seconds();
      check(folder, keys() + busy * (version - 2) + UPDATES);
    }
    double afterKill = Bench.median(Arrays.stream(killed));
    double afterStop = Bench.median(Arrays.stream(clean));
    Bench.say(
        "a restart after kill -9 with %,d keys: %.2f times a clean one (%.1f s against %.1f s, whole process); median of %d",
        keys(), afterKill / afterStop, afterKill, afterStop, bench.repeats());
  }

  /** A multiple of 50,000, so that the keys of a smaller file are among those of a larger one. */
  private long keys() {
    return Math.max(1, Math.round(100 * size)) * 50_000;
  }

  private void check(Path folder, long versions) throws IOException, SQLException {
    String expected =
        "accounts = %s and owners = %s and versions = %s"
            .formatted(keys(), keys() / KEYS_OF_AN_OWNER, versions);
    String silver =
        "(select count(*) as accounts, count(distinct owner) as owners, sum(version) as versions from %s)"
            .formatted(Duck.latest(folder.resolve("lake/silver/accounts")));
    for (String table : List.of(silver, Duck.latest(folder.resolve("lake/gold/overall")))) {
      if (bench.duck().number("select count(*) from " + table + " where " + expected) != 1) {
        throw new IllegalStateException("The tables in " + folder + " do not have " + expected);
      }
    }
  }

  /** So many keys, spread evenly over all. */
  private Path write(Path file, int version, long rows) throws IOException, SQLException {
    bench
        .duck()
        .execute(
            """
        copy (select hash(i) >> 1 as id, %s as version, 'owner-' || (i %% %s) as owner, (i %% 9973) / 4 as balance
              from range(0, %s, %s) t(i)) to %s"""
                .formatted(
                    version, keys() / KEYS_OF_AN_OWNER, keys(), keys() / rows, Duck.quote(file)));
    Inputs.settle(file);
    return file;
  }
}

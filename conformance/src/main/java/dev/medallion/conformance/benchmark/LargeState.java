package dev.medallion.conformance.benchmark;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;

/** A {@code latest} table of five million keys, and one group with a million distinct values. */
record LargeState(Bench bench) {
  private static final String HEAP = "1g";
  private static final int KEYS = 5_000_000;
  private static final int DISTINCT = 1_000_000;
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
    write(folder.resolve("landing/1.csv"), 1, 1);
    Child.Cost first = bench.loadOnce(folder, HEAP);
    write(folder.resolve("landing/2.csv"), 2, KEYS / UPDATES);
    Child.Cost update = bench.loadOnce(folder, HEAP);

    Duck duck = bench.duck();
    String expected =
        "accounts = %s and owners = %s and versions = %s".formatted(KEYS, DISTINCT, KEYS + UPDATES);
    String silver =
        "(select count(*) as accounts, count(distinct owner) as owners, sum(version) as versions from %s)"
            .formatted(Duck.latest(folder.resolve("lake/silver/accounts")));
    for (String table : List.of(silver, Duck.latest(folder.resolve("lake/gold/overall")))) {
      if (duck.number("select count(*) from " + table + " where " + expected) != 1) {
        throw new IllegalStateException("The tables in " + folder + " do not have " + expected);
      }
    }
    Bench.say(
        "1,000 scattered updates of 5 million keys: %.3f of the first load (%.1f s against %.1f s, whole process), peak %.0f MB, heap %s",
        update.seconds() / first.seconds(),
        update.seconds(),
        first.seconds(),
        first.megabytes(),
        HEAP);
  }

  private void write(Path file, int version, int step) throws IOException, SQLException {
    bench
        .duck()
        .execute(
            """
        copy (select hash(i) >> 1 as id, %s as version, 'owner-' || (i %% %s) as owner, (i %% 9973) / 4 as balance
              from range(0, %s, %s) t(i)) to %s"""
                .formatted(version, DISTINCT, KEYS, step, Duck.quote(file)));
    Inputs.settle(file);
  }
}

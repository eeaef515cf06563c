package dev.medallion.conformance.benchmark;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Collection;
import java.util.List;
import java.util.stream.Collectors;

/**
 * A generated change feed. Its first rows bring every key once, in scattered order, and the rest go
 * to keys at random. One row in twenty is a delete, and each row has a greater version than all
 * before it.
 */
record ChangeFiles(Duck duck, Path folder, long rows, long keys) {
  static final String COLUMNS =
      "id bigint, version bigint, op string, owner string, region string, balance double, changed_at timestamp";
  static final int UPDATES = 1000;

  private static final int FILES = 5;

  /** Multiplying by a prime that is greater than the number of keys shuffles them. */
  private static final long PRIME = 2_147_483_647;

  /** The folder of the first load. */
  Path writeFeed() throws IOException, SQLException {
    Path feed = Files.createDirectories(folder.resolve("feed"));
    for (int file = 0; file < FILES; file++) {
      write(
          feed.resolve("feed-" + file + ".csv"),
          rows * file / FILES,
          rows * (file + 1) / FILES,
          "if(i < %1$s, i * %2$s %% %1$s, hash(i) %% %1$s)".formatted(keys, PRIME),
          "if(hash(i::varchar) % 20 = 0, 'delete', 'upsert')");
    }
    return feed;
  }

  /** A file that updates keys which no other such file has. The first has number 0. */
  Path writeUpdates(int number) throws IOException, SQLException {
    long first = rows + (long) number * UPDATES;
    Path file = folder.resolve("updates-" + number + ".csv");
    write(file, first, first + UPDATES, "i * %s %% %s".formatted(PRIME, keys), "'upsert'");
    return file;
  }

  /** SQL for how many of a table's rows come from files of updates. */
  String updatedRows() {
    return "count(*) filter (version >= " + rows + ")";
  }

  /** The digest that a table of all these files' rows must have. */
  List<?> digestOfAll(Collection<Path> files) throws SQLException {
    return digest(read(files));
  }

  /** The same for a table of each key's last version, without the deleted keys. */
  List<?> digestOfLatest(Collection<Path> files) throws SQLException {
    return digest(
        "(from %s where op != 'delete' and version in (select max(version) from %1$s group by id))"
            .formatted(read(files)));
  }

  /** The count of rows and the sum of their hashes. {@code table} may follow "from". */
  List<?> digest(String table) throws SQLException {
    return duck.sortedRows(
        "(select count(*), sum(hash(id, version, op, owner, region, balance, epoch_us(changed_at))) from %s)"
            .formatted(table));
  }

  private static String read(Collection<Path> files) {
    return files.stream()
        .map(Duck::quote)
        .collect(Collectors.joining(", ", "read_csv([", "], header = true)"));
  }

  private void write(Path file, long from, long to, String key, String op)
      throws IOException, SQLException {
    duck.execute(
        """
        copy (select (%s)::bigint as id, i as version, %s as op, 'owner-' || hash(id) %% 1000000 as owner,
                ['north', 'south', 'east', 'west'][1 + id %% 4] as region, hash(i, id) %% 10000000 / 100 as balance,
                timestamp '2024-01-01' + to_seconds(i // 10) as changed_at
              from range(%s, %s) t(i)) to %s"""
            .formatted(key, op, from, to, Duck.quote(file)));
    Inputs.settle(file);
  }
}

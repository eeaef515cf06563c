package dev.medallion.conformance.benchmark;

import dev.medallion.conformance.tpc.TextTable;
import dev.medallion.conformance.tpc.TpcQueries;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the 22 views must hold after some files, according to DuckDB, and how many rows bronze. */
record TpchAnswers(
    Duck duck, Map<String, Long> bronzeCounts, Map<String, List<List<@Nullable Object>>> rows) {
  /** Spark rounds an average or a quotient of decimals to six places, and DuckDB does not. */
  private static final double TOLERANCE = 1e-6;

  /** After the first load, and then after each change. */
  static List<TpchAnswers> of(TpchFiles files, Duck duck) throws SQLException {
    for (TextTable table : files.tables()) {
      duck.execute(
          "create or replace table %s (%s)".formatted(table.name(), table.columns("%s %s")));
    }
    List<TpchAnswers> all = new ArrayList<>();
    for (Path part : Stream.concat(Stream.of(files.first()), files.changes().stream()).toList()) {
      Map<String, Long> counts = new LinkedHashMap<>();
      for (TextTable table : files.tables()) {
        Optional<Path> file = TpchFiles.fileOf(table, part);
        if (file.isPresent()) {
          duck.execute("copy %s from %s (header)".formatted(table.name(), Duck.quote(file.get())));
        }
        counts.put(table.name(), duck.number("select count(*) from " + table.name()));
      }
      Map<String, List<List<@Nullable Object>>> rows = new LinkedHashMap<>();
      for (Map.Entry<String, String> query : TpcQueries.tpch().entrySet()) {
        rows.put(query.getKey(), duck.sortedRows("(" + query.getValue() + "\n)"));
      }
      all.add(new TpchAnswers(duck, counts, rows));
    }
    return all;
  }

  /** When the last of the views came to hold its answer. Empty while any table lacks its rows. */
  Optional<Instant> reachedIn(Path lake) throws IOException, SQLException {
    for (Map.Entry<String, Long> table : bronzeCounts.entrySet()) {
      Set<Path> files = Duck.files(lake.resolve("bronze").resolve(table.getKey()), Long.MAX_VALUE);
      if (files.isEmpty()
          || duck.number("select count(*) from " + Duck.from(files)) != table.getValue()) {
        return Optional.empty();
      }
    }
    Instant last = Instant.MIN;
    for (String view : rows.keySet()) {
      Path table = lake.resolve("gold").resolve(view);
      long version = Duck.nextVersion(table);
      if (version == 0 || !holds(view, table, --version)) {
        return Optional.empty();
      }
      while (version > 0 && holds(view, table, version - 1)) {
        version--;
      }
      Instant committed = Files.getLastModifiedTime(Duck.logEntry(table, version)).toInstant();
      last = committed.isAfter(last) ? committed : last;
    }
    return Optional.of(last);
  }

  private boolean holds(String view, Path table, long version) throws IOException, SQLException {
    Set<Path> files = Duck.files(table, version);
    return isNear(rows.get(view), files.isEmpty() ? List.of() : duck.sortedRows(Duck.from(files)));
  }

  private static boolean isNear(@Nullable Object one, @Nullable Object other) {
    if (one instanceof List<?> these && other instanceof List<?> those) {
      return these.size() == those.size()
          && IntStream.range(0, these.size()).allMatch(i -> isNear(these.get(i), those.get(i)));
    }
    return (one instanceof Number x && other instanceof Number y)
        ? Math.abs(x.doubleValue() - y.doubleValue())
            <= TOLERANCE + 1e-12 * Math.abs(x.doubleValue())
        : Objects.equals(one, other);
  }
}

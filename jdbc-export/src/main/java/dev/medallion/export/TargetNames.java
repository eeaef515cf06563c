package dev.medallion.export;

import dev.medallion.schemas.Column;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Gives each column a name of its own in the database. Most get their plain name. Several may want
 * the same one, as when the database cuts long names. Then the column that already has that name
 * keeps it; failing that, it goes to the column whose name was not cut. The others get a digest as
 * a suffix.
 *
 * <p>The names already given are read from the database's table, so adding a column renames no
 * other.
 */
final class TargetNames {
  private final Session session;
  private final Set<String> existing;
  private final List<String> earlier;
  private final Set<String> exported;

  /**
   * @param existing the names in the database's table
   * @param earlier the columns that were last exported to it
   */
  TargetNames(Session session, Set<String> existing, List<String> earlier) {
    this.session = session;
    this.existing = existing;
    this.earlier = earlier;
    this.exported = earlier.stream().map(Column::fold).collect(Collectors.toSet());
  }

  /** The stored name of each of these columns and of the earlier ones, by its folded name. */
  Map<String, String> of(List<String> columns) {
    Map<String, String> all = new LinkedHashMap<>();
    Stream.concat(earlier.stream(), columns.stream())
        .forEach(column -> all.put(Column.fold(column), column));
    Map<String, String> names = new HashMap<>();
    Map<String, List<String>> claims = new HashMap<>();
    all.forEach(
        (folded, column) -> {
          names.put(folded, withDigest(folded));
          claims.computeIfAbsent(plain(column), unused -> new ArrayList<>()).add(folded);
        });
    claims.forEach(
        (plain, claimants) -> owner(plain, claimants).ifPresent(owner -> names.put(owner, plain)));
    return names;
  }

  private String plain(String column) {
    return session
        .match(column, existing)
        .orElseGet(
            () -> {
              String natural = session.natural(column);
              return session.dialect().reservesColumn(natural) ? plain(column + "_") : natural;
            });
  }

  private Optional<String> owner(String plain, List<String> claimants) {
    List<String> unplaced =
        claimants.stream().filter(column -> !existing.contains(withDigest(column))).toList();
    Stream<String> holders =
        unplaced.stream().filter(column -> existing.contains(plain) && exported.contains(column));
    Stream<String> entitled =
        unplaced.stream()
            .filter(column -> claimants.size() == 1 || column.equals(Column.fold(plain)));
    return Stream.concat(holders, entitled).findFirst();
  }

  private String withDigest(String folded) {
    return session.withDigest(folded, folded);
  }
}

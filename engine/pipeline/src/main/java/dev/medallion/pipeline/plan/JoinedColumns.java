package dev.medallion.pipeline.plan;

import dev.medallion.pipeline.GoldTable;
import dev.medallion.pipeline.TableName;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.Lineage;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The columns of a gold table's inputs under the names that the table knows them by. Input 0 is the
 * {@code from} table and the joined ones follow. A bare name means the first input that has it.
 */
final class JoinedColumns {
  /**
   * One input's column.
   *
   * @param name its name among all the inputs: {@code airports_name} where {@code name} is taken
   * @param stored whether a table of rows holds it. A joined table's key and lineage are left out
   */
  record Entry(int input, Column column, String name, boolean stored) {
    boolean isRenamed() {
      return !name.equals(column.name());
    }
  }

  private final List<TableName> tables;
  private final List<String> aliases;
  private final List<Shape> shapes;
  private final List<Entry> entries = new ArrayList<>();

  JoinedColumns(GoldTable table, List<Shape> shapes) {
    this.tables = GoldPlan.inputs(table);
    this.aliases = GoldPlan.aliases(table);
    this.shapes = shapes;
    Set<String> taken = new HashSet<>();
    for (int input = 0; input < shapes.size(); input++) {
      for (Column column : shapes.get(input).schema().columns()) {
        boolean stored = input == 0 || isAdded(column, table.joins().get(input - 1));
        String name = stored ? freeName(input, column.name(), taken) : column.name();
        entries.add(new Entry(input, column, name, stored));
      }
    }
  }

  List<Entry> stored() {
    return entries.stream().filter(Entry::stored).toList();
  }

  /** Looks among the first {@code visible} inputs. */
  Optional<Entry> find(@Nullable String qualifier, String name, int visible) {
    Stream<Entry> seen = entries.stream().filter(entry -> entry.input() < visible);
    if (qualifier == null) {
      return seen.filter(entry -> entry.name().equalsIgnoreCase(name))
          .min(Comparator.comparing(entry -> !entry.stored()));
    }
    // Where a table is read twice, its name reaches the column that a bare name does not.
    return seen.filter(entry -> isCalled(entry.input(), qualifier))
        .filter(entry -> entry.column().name().equalsIgnoreCase(name))
        .min(Comparator.comparing(entry -> !entry.isRenamed()))
        .or(() -> find(null, qualifier + "." + name, visible));
  }

  /** Whether data may yet bring a column with this qualifier. */
  boolean mayCome(@Nullable String qualifier, int visible) {
    return IntStream.range(0, visible)
        .anyMatch(i -> shapes.get(i).open() && (qualifier == null || isCalled(i, qualifier)));
  }

  List<String> names(int visible) {
    List<String> names = new ArrayList<>();
    for (Entry entry : entries) {
      if (entry.input() < visible) {
        names.add(entry.name());
        if (shapes.size() > 1) {
          names.add(aliases.get(entry.input()) + "." + entry.column().name());
        }
      }
    }
    return names;
  }

  private boolean isCalled(int input, String qualifier) {
    return Stream.of(aliases.get(input), tables.get(input).name(), tables.get(input).toString())
        .anyMatch(qualifier::equalsIgnoreCase);
  }

  private String freeName(int input, String name, Set<String> taken) {
    String free = name;
    for (int attempt = 1; !taken.add(Column.fold(free)); attempt++) {
      free = tables.get(input).name() + "_" + name + (attempt == 1 ? "" : "_" + attempt);
    }
    return free;
  }

  private static boolean isAdded(Column column, GoldTable.Join join) {
    return !Lineage.includes(column.name())
        && !Lineage.RESCUED_DATA.name().equalsIgnoreCase(column.name())
        && join.match().stream().noneMatch(m -> m.there().value().equalsIgnoreCase(column.name()));
  }
}

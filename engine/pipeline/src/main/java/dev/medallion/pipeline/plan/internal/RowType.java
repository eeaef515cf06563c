package dev.medallion.pipeline.plan.internal;

import dev.medallion.schemas.Column;
import dev.medallion.schemas.Lineage;
import dev.medallion.schemas.RowSchema;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The columns of a bound node, and the names by which an expression reaches them. */
public final class RowType {
  /**
   * A table whose columns can also be named as {@code table.column}.
   *
   * @param fields by their folded names in that table. One may have another name in the relation,
   *     or be left out of it
   */
  record Qualified(Scan scan, boolean open, Map<String, Field> fields) {
    boolean isCalled(String qualifier) {
      return Stream.of(scan.alias(), scan.table().name(), scan.table().toString())
          .anyMatch(qualifier::equalsIgnoreCase);
    }
  }

  private final Map<String, Field> fields = new LinkedHashMap<>();
  private final List<Qualified> tables;
  private final boolean open;

  /** A field whose name is taken replaces the earlier one, in its place and spelling. */
  RowType(List<Field> all, List<Qualified> tables, boolean open) {
    for (Field field : all) {
      fields.merge(Column.fold(field.name()), field, (old, next) -> next.named(old.name()));
    }
    this.tables = tables;
    this.open = open;
  }

  public List<Field> fields() {
    return List.copyOf(fields.values());
  }

  public Map<String, Field> byFoldedName() {
    return Collections.unmodifiableMap(fields);
  }

  public RowSchema schema() {
    return RowSchema.of(fields.values().stream().map(Field::declared).toList());
  }

  /** Whether data may bring more columns. */
  public boolean isOpen() {
    return open;
  }

  List<Qualified> tables() {
    return tables;
  }

  RowType with(Field field) {
    return withFields(Stream.concat(fields.values().stream(), Stream.of(field)).toList());
  }

  RowType withFields(List<Field> others) {
    return new RowType(others, tables, open);
  }

  /** All but the lineage: what makes two rows equal. */
  List<Field> content() {
    return fields.values().stream().filter(field -> !Lineage.includes(field.name())).toList();
  }

  /** A bare name means a column of the relation, or else one that a join left out of it. */
  Optional<Field> find(String name) {
    String folded = Column.fold(name);
    return Optional.ofNullable(fields.get(folded))
        .or(
            () ->
                tables.stream()
                    .flatMap(table -> Stream.ofNullable(table.fields().get(folded)))
                    .findFirst());
  }

  /**
   * Finds qualifier.name. If the qualifier fits two inputs, as in a self-join, it prefers the
   * column that the join renamed, since the bare name already reaches the other.
   */
  Optional<Field> find(@Nullable String qualifier, String name) {
    if (qualifier == null) {
      return find(name);
    }
    return tables.stream()
        .filter(table -> table.isCalled(qualifier))
        .flatMap(table -> Stream.ofNullable(table.fields().get(Column.fold(name))))
        .min(Comparator.comparing(field -> field.name().equalsIgnoreCase(name)))
        .or(() -> find(qualifier + "." + name));
  }

  /** Whether data may yet bring a column with this qualifier. */
  boolean mayGain(@Nullable String qualifier) {
    return (qualifier == null || tables.isEmpty())
        ? open
        : tables.stream().anyMatch(table -> table.open() && table.isCalled(qualifier));
  }

  /** The names to suggest in place of a wrong one. */
  List<String> names() {
    Set<String> names = new LinkedHashSet<>();
    fields.values().forEach(field -> names.add(field.name()));
    for (Qualified table : tables.size() > 1 ? tables : List.<Qualified>of()) {
      table
          .fields()
          .forEach(
              (name, field) ->
                  names.addAll(List.of(field.name(), table.scan().alias() + "." + name)));
    }
    return List.copyOf(names);
  }
}

package dev.medallion.pipeline.plan;

import dev.medallion.pipeline.Nearest;
import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.Text;
import dev.medallion.pipeline.expression.Expression;
import dev.medallion.pipeline.expression.Scope;
import dev.medallion.pipeline.plan.SilverPlan.Derivation;
import dev.medallion.pipeline.plan.SilverPlan.Field;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.RowSchema;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The columns that one input's rows have at the step being compiled, and their slots. */
final class SilverRow implements Scope {
  private final TableName table;
  private final RowSchema input;
  private final Set<Integer> read = new HashSet<>();
  private final Set<Integer> recentlyRead = new HashSet<>();
  private final List<Derivation> derivations = new ArrayList<>();
  private Map<String, Field> fields = new LinkedHashMap<>();
  private boolean open;
  private int slots;

  SilverRow(TableName table, Shape input) {
    this.table = table;
    this.input = input.schema();
    this.open = input.open();
    for (Column column : input.schema().columns()) {
      put(new Field(column.name(), column.type(), slots++));
    }
    slots++;
  }

  @Override
  public @Nullable Slot resolve(@Nullable String qualifier, String name) {
    Field field = find(qualifier == null ? name : qualifier + "." + name);
    return field == null ? null : new Slot(read(field).slot(), field.type());
  }

  @Override
  public List<String> names() {
    return fields.values().stream().map(Field::name).toList();
  }

  RowSchema input() {
    return input;
  }

  int slots() {
    return slots;
  }

  List<Field> fields() {
    return List.copyOf(fields.values());
  }

  /** Null for a name that the row cannot have. */
  @Nullable Field find(String name) {
    Field field = fields.get(Column.fold(name));
    return field == null && open ? absent(name, ColumnType.VOID) : field;
  }

  boolean has(String name) {
    return fields.containsKey(Column.fold(name));
  }

  /** The column that a setting names. */
  Field named(Text name, String setting) {
    String bare = name.value().replaceFirst("^`(.+)`$", "$1");
    Field field = find(has(name.value()) ? name.value() : bare);
    if (field == null) {
      throw new PipelineException(
          name.place(),
          "%s has no column \"%s\" for %s.%s"
              .formatted(table, name, setting, Nearest.hint(bare, names())));
    }
    return field;
  }

  Field absent(String name, ColumnType type) {
    return new Field(name, type, input.size());
  }

  /** Notes that the field's value is needed, and not only its bytes. */
  Field read(Field field) {
    read.add(field.slot());
    recentlyRead.add(field.slot());
    return field;
  }

  Set<Integer> allRead() {
    return Set.copyOf(read);
  }

  /** The slots that were read since the last call. */
  Set<Integer> takeRead() {
    Set<Integer> taken = Set.copyOf(recentlyRead);
    recentlyRead.clear();
    return taken;
  }

  /** Gives the expression's value a new slot. */
  Field derive(String name, Expression expression) {
    derivations.add(new Derivation(slots, expression));
    return new Field(name, expression.type(), slots++);
  }

  /** The derivations since the last call. */
  List<Derivation> takeDerivations() {
    List<Derivation> taken = List.copyOf(derivations);
    derivations.clear();
    return taken;
  }

  /** Adds a column, or replaces one in its place and spelling. */
  void put(Field field) {
    fields.merge(
        Column.fold(field.name()),
        field,
        (old, next) -> new Field(old.name(), next.type(), next.slot()));
  }

  void remove(Field field) {
    fields.remove(Column.fold(field.name()));
  }

  /** Replaces all the columns. */
  void become(List<Field> others, boolean mayHaveMore) {
    fields = new LinkedHashMap<>();
    others.forEach(this::put);
    open = mayHaveMore;
  }
}

package dev.medallion.pipeline.plan;

import dev.medallion.pipeline.expression.Expression;
import dev.medallion.pipeline.expression.Scope;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Compiles a gold table's columns in order, each seeing those before it. */
final class GoldColumns implements Scope {
  private final @Nullable Scope beneath;
  private final Map<String, GoldColumn> columns = new LinkedHashMap<>();
  private final List<GoldPlan.Formula> formulas = new ArrayList<>();
  private boolean guessed;

  /** Names that are none of these columns are looked up {@code beneath}. */
  GoldColumns(@Nullable Scope beneath) {
    this.beneath = beneath;
  }

  /** Adds a column, or replaces the one of that name in its place and spelling. */
  void put(GoldColumn column) {
    columns.merge(
        Column.fold(column.name()),
        column,
        (old, next) -> new GoldColumn(old.name(), next.type(), next.slot(), next.settled()));
  }

  /** Adds a column for the expression that was just compiled in this scope. */
  void compute(String name, int slot, Expression expression) {
    formulas.add(new GoldPlan.Formula(slot, expression));
    put(new GoldColumn(name, expression.type(), slot, !takeGuessed()));
  }

  /** Whether a name resolved since the last call has no certain type. */
  boolean takeGuessed() {
    boolean was = guessed;
    guessed = false;
    return was;
  }

  void markGuessed() {
    guessed = true;
  }

  List<GoldColumn> columns() {
    return List.copyOf(columns.values());
  }

  List<GoldPlan.Formula> formulas() {
    return List.copyOf(formulas);
  }

  @Override
  public @Nullable Slot resolve(@Nullable String qualifier, String name) {
    GoldColumn own = qualifier == null || beneath == null ? columns.get(Column.fold(name)) : null;
    if (own != null) {
      guessed |= own.declared().type().equals(ColumnType.VOID);
      return new Slot(own.slot(), own.type());
    }
    Slot slot = beneath == null ? null : beneath.resolve(qualifier, name);
    guessed |= slot != null && slot.type().equals(ColumnType.VOID);
    return slot;
  }

  @Override
  public List<String> names() {
    return Stream.concat(
            columns.values().stream().map(GoldColumn::name),
            beneath == null ? Stream.empty() : beneath.names().stream())
        .toList();
  }
}

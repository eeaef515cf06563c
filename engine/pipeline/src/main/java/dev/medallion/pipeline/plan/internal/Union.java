package dev.medallion.pipeline.plan.internal;

import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.expression.Expression;
import dev.medallion.pipeline.expression.ExpressionCompiler;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The rows of all its inputs, with columns matched by name. One that an input lacks is null. */
public record Union(List<PlanNode> inputs) implements PlanNode {

  private record Conversion(int slot, ColumnType type, UnaryOperator<Object> cast)
      implements Expression {
    @Override
    public @Nullable Object evaluate(@Nullable Object[] row) {
      Object value = row[slot];
      return value == null ? null : cast.apply(value);
    }
  }

  /** A column of the union, and the input that last gave it its type. */
  private record United(Column column, Scan from) {}

  @Override
  public Traits traits() {
    List<Traits> all = inputs.stream().map(PlanNode::traits).toList();
    boolean oneTable = nodes(Scan.class).stream().map(Scan::table).distinct().count() == 1;
    return new Traits(
        all.stream().allMatch(Traits::appendOnly),
        null,
        all.stream().anyMatch(Traits::partitioned),
        oneTable ? all.get(0).order() : Traits.ScanOrder.NEVER);
  }

  @Override
  public RowType bind(PlanBinder binder) {
    List<RowType> rows = inputs.stream().map(binder::bind).toList();
    Map<String, United> columns = new LinkedHashMap<>();
    for (int i = 0; i < rows.size(); i++) {
      Scan from = inputs.get(i).nodes(Scan.class).get(0);
      for (Field field : rows.get(i).fields()) {
        columns.merge(
            Column.fold(field.name()),
            new United(field.declared(), from),
            (earlier, next) -> meet(earlier, next, binder));
      }
    }
    RowType own = rows.get(inputs.indexOf(binder.onPath(inputs)));
    return new RowType(
        columns.values().stream().map(each -> conform(own, each.column(), binder)).toList(),
        List.of(),
        rows.stream().anyMatch(RowType::isOpen));
  }

  @Override
  public String describe() {
    return "by name";
  }

  private static United meet(United earlier, United next, PlanBinder binder) {
    Column column = earlier.column();
    ColumnType other = next.column().type();
    ColumnType type = column.type().meet(other).orElse(null);
    if (type == null) {
      throw new PipelineException(
          next.from().place(),
          ("%s cannot unite column \"%s\": it is %s in %s and %s in %s. Cast one of them in its"
                  + " table's own columns.")
              .formatted(
                  binder.plan().table().name(),
                  column.name(),
                  column.type(),
                  earlier.from().table(),
                  other,
                  next.from().table()));
    }
    return type.equals(column.type())
        ? earlier
        : new United(new Column(column.name(), type), next.from());
  }

  /** One input's column in the union's type. */
  private static Field conform(RowType row, Column column, PlanBinder binder) {
    Field own = row.find(column.name()).orElse(null);
    if (own == null || own.type().equals(ColumnType.VOID)) {
      return binder.absent(column.name(), column.type());
    }
    if (own.type().equals(column.type())) {
      return own.named(column.name());
    }
    UnaryOperator<Object> cast =
        ExpressionCompiler.cast(own.type(), column.type(), binder.plan().zone());
    return binder.assign(
        column.name(), new Conversion(binder.read(own).slot(), column.type(), cast), List.of(own));
  }
}

package dev.medallion.pipeline.plan;

import dev.medallion.pipeline.NamedExpression;
import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.Place;
import dev.medallion.pipeline.SilverTable;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.expression.Expression;
import dev.medallion.pipeline.expression.ExpressionCompiler;
import dev.medallion.pipeline.plan.SilverPlan.Field;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Compiles {@code from}: renames and adds to each input, then gives all the same columns. */
record SilverUnion(SilverTable table, ExpressionCompiler compiler, ZoneId zone) {
  private record Conversion(int slot, ColumnType type, UnaryOperator<Object> cast)
      implements Expression {
    @Override
    public @Nullable Object evaluate(@Nullable Object[] row) {
      Object value = row[slot];
      return value == null ? null : cast.apply(value);
    }
  }

  /** A column of the union, and the input that last gave it its type. */
  private record United(Column column, TableName from) {}

  List<SilverRow> unite(Function<TableName, Shape> inputs, boolean open) {
    List<SilverRow> rows = new ArrayList<>();
    Map<String, United> columns = new LinkedHashMap<>();
    for (SilverTable.From from : table.from()) {
      Shape input = inputs.apply(from.table());
      SilverRow row = new SilverRow(table.name(), input);
      row.become(renamed(row, from), input.open());
      for (NamedExpression column : from.columns()) {
        row.put(row.derive(column.name(), compiler.compile(column.expression(), row)));
      }
      for (Field field : row.fields()) {
        columns.merge(
            Column.fold(field.name()),
            new United(field.column(), from.table()),
            (earlier, next) -> meet(earlier, next, from.place()));
      }
      rows.add(row);
    }
    for (SilverRow row : rows) {
      row.become(columns.values().stream().map(each -> conform(row, each.column())).toList(), open);
    }
    return rows;
  }

  /** All at once, so that two columns can swap their names. */
  private List<Field> renamed(SilverRow row, SilverTable.From from) {
    List<Field> before = row.fields();
    List<Field> after = new ArrayList<>(before);
    for (SilverTable.Rename rename : from.rename()) {
      Field field = row.named(rename.from(), "rename in " + from.table());
      Field renamed = new Field(rename.to(), field.type(), field.slot());
      if (before.contains(field)) {
        after.set(before.indexOf(field), renamed);
      } else {
        after.add(renamed);
      }
    }
    for (SilverTable.Rename rename : from.rename()) {
      if (after.stream().filter(field -> field.name().equalsIgnoreCase(rename.to())).count() > 1) {
        throw new PipelineException(
            rename.from().place(),
            "%s renames \"%s\" to \"%s\", but %s has such a column already. To merge the two, write columns: {%s: \"coalesce(%s, %s)\"}."
                .formatted(
                    table.name(),
                    rename.from(),
                    rename.to(),
                    from.table(),
                    rename.to(),
                    rename.to(),
                    rename.from()));
      }
    }
    return after;
  }

  private United meet(United earlier, United next, Place place) {
    Column column = earlier.column();
    ColumnType other = next.column().type();
    ColumnType type =
        column
            .type()
            .meet(other)
            .orElseThrow(
                () ->
                    new PipelineException(
                        place,
                        "%s cannot unite column \"%s\": it is %s in %s and %s in %s. Cast one of them in its table's own columns."
                            .formatted(
                                table.name(),
                                column.name(),
                                column.type(),
                                earlier.from(),
                                other,
                                next.from())));
    return type.equals(column.type())
        ? earlier
        : new United(new Column(column.name(), type), next.from());
  }

  private Field conform(SilverRow row, Column column) {
    Field own = row.find(column.name());
    if (own == null || own.type().equals(ColumnType.VOID)) {
      return row.absent(column.name(), column.type());
    }
    if (own.type().equals(column.type())) {
      return new Field(column.name(), column.type(), own.slot());
    }
    UnaryOperator<Object> cast = ExpressionCompiler.cast(own.type(), column.type(), zone);
    return row.derive(column.name(), new Conversion(row.read(own).slot(), column.type(), cast));
  }
}

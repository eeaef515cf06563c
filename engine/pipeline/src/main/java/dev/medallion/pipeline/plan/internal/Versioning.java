package dev.medallion.pipeline.plan.internal;

import dev.medallion.pipeline.NamedExpression;
import dev.medallion.pipeline.Text;
import dev.medallion.pipeline.expression.Expression;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How {@link Latest} and {@link History} see rows: as the versions of a key.
 *
 * @param orderBy null when versions are in the order of arrival
 * @param deleteWhen true of a version that deletes its key
 */
public record Versioning(List<Text> key, @Nullable Text orderBy, @Nullable Text deleteWhen) {

  /** {@code content} is what tells one version from the next; it is empty for {@link Latest}. */
  public record Bound(
      List<Field> key, @Nullable Field order, @Nullable Expression deletes, List<Field> content) {}

  Bound bind(RowType row, PlanBinder binder) {
    List<Field> fields =
        key.stream().map(name -> binder.read(binder.column(row, name, "key"))).toList();
    Expression deletes = deleteWhen == null ? null : binder.condition(deleteWhen, row);
    if (orderBy == null) {
      return new Bound(fields, null, deletes, row.content());
    }
    // A column's name comes first, so that one such as "order" or "2024" needs no quotes.
    Field column = row.find(orderBy.value()).orElse(null);
    RowTypeScope scope = new RowTypeScope(row, binder);
    Field order =
        column == null
            ? binder.assign(new NamedExpression("order_by", orderBy), scope)
            : binder.read(column);
    List<Integer> ordering =
        Stream.concat(Stream.of(order), scope.read().stream()).map(Field::slot).toList();
    List<Field> content =
        row.content().stream().filter(field -> !ordering.contains(field.slot())).toList();
    return new Bound(fields, order, deletes, content);
  }

  /** As it is bound for the node that has it. */
  public Bound in(PlanNode node, BoundPlan plan) {
    return plan.details(node, Bound.class);
  }

  String describe() {
    return "of each %s, by %s%s"
        .formatted(
            Descriptions.list(key),
            orderBy == null ? "arrival" : orderBy,
            deleteWhen == null ? "" : ", deleted when " + deleteWhen);
  }
}

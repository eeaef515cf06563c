package dev.medallion.pipeline.plan.internal;

import dev.medallion.pipeline.NamedExpression;
import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.SilverTable;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Renames columns, and then adds or replaces others. Each sees those before it. */
public record Project(
    PlanNode input, List<SilverTable.Rename> renames, List<NamedExpression> columns)
    implements UnaryNode {

  @Override
  public Traits traits() {
    return input
        .traits()
        .losing(renames.stream().map(rename -> PlanBinder.bare(rename.from())).toList())
        .losing(columns.stream().map(NamedExpression::name).toList());
  }

  @Override
  public RowType bind(PlanBinder binder) {
    RowType row = renamed(binder.bind(input), binder);
    for (NamedExpression column : columns) {
      row = row.with(binder.assign(column, new RowTypeScope(row, binder)));
    }
    return row;
  }

  @Override
  public String describe() {
    return Stream.concat(
            renames.stream().map(rename -> rename.from() + " renamed to " + rename.to()),
            columns.stream().map(Project::describe))
        .collect(Collectors.joining(", "));
  }

  static String describe(NamedExpression column) {
    Text sql = column.expression();
    return column.name() + (PlanBinder.bare(sql).equals(column.name()) ? "" : " = " + sql);
  }

  /** All at once, so that two columns can swap their names. */
  private RowType renamed(RowType row, PlanBinder binder) {
    TableName from = nodes(Scan.class).get(0).table();
    List<Field> before = row.fields();
    List<Field> after = new ArrayList<>(before);
    for (SilverTable.Rename rename : renames) {
      Field field = binder.column(row, rename.from(), "rename in " + from);
      if (before.contains(field)) {
        after.set(before.indexOf(field), field.named(rename.to()));
      } else {
        after.add(field.named(rename.to()));
      }
    }
    for (SilverTable.Rename rename : renames) {
      if (after.stream().filter(field -> field.name().equalsIgnoreCase(rename.to())).count() > 1) {
        throw new PipelineException(
            rename.from().place(),
            ("%1$s renames \"%2$s\" to \"%3$s\", but %4$s has such a column already. To merge the"
                    + " two, write columns: {%3$s: \"coalesce(%3$s, %2$s)\"}.")
                .formatted(binder.plan().table().name(), rename.from(), rename.to(), from));
      }
    }
    return row.withFields(after);
  }
}

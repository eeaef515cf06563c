package dev.medallion.silver;

import dev.medallion.pipeline.SilverTable;
import dev.medallion.pipeline.plan.SilverPlan;
import dev.medallion.runtime.stream.TableStop;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.RowSchema;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Which changes of a column's type a table can take while it holds rows. */
final class Widening {
  private Widening() {}

  /**
   * The columns of both schemas, in types that hold the values of both. They are in the order of
   * the newer one, unless it adds nothing.
   */
  static RowSchema unite(Job job, RowSchema older, RowSchema newer) {
    Map<String, Column> rest = new LinkedHashMap<>();
    older.columns().forEach(column -> rest.put(Column.fold(column.name()), column));
    List<Column> columns = new ArrayList<>();
    boolean grew = false;
    for (Column next : newer.columns()) {
      Column old = rest.remove(Column.fold(next.name()));
      Column both =
          old == null
              ? next
              : new Column(
                  old.name(), old.type().meet(next.type()).orElseThrow(() -> stop(job, old, next)));
      grew |= !both.equals(old);
      columns.add(both);
    }
    columns.addAll(rest.values());
    return grew ? SilverPlan.lineageLast(columns) : older;
  }

  /** Stops the table unless the values stored so far compare and read the same in the new type. */
  static void check(Job job, Column old, Column next) {
    ColumnType from = old.type();
    ColumnType to = next.type();
    boolean sameMeaning =
        from.equals(to)
            || from.equals(ColumnType.VOID)
            || (from.isNumeric() && to.isNumeric())
            || (from.isTemporal() && to.isTemporal());
    if (!sameMeaning) {
      throw stop(job, old, next);
    }
  }

  private static TableStop stop(Job job, Column old, Column next) {
    SilverTable table = job.table();
    return new TableStop(
        """
        %s: column "%s" of %s was %s and would now be %s, which changes the meaning of what is \
        stored. "medallion replay %s --table %s" rebuilds the table with the new type."""
            .formatted(
                table.place(),
                old.name(),
                table.name(),
                old.type(),
                next.type(),
                job.pipeline().file().getFileName(),
                table.name()));
  }
}

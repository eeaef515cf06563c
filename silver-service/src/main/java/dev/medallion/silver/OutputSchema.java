package dev.medallion.silver;

import static java.util.Objects.requireNonNull;

import dev.medallion.pipeline.SilverTable;
import dev.medallion.pipeline.expression.ExpressionCompiler;
import dev.medallion.pipeline.plan.SilverPlan;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.RowSchema;
import dev.medallion.schemas.wire.AvroInput;
import dev.medallion.schemas.wire.Row;
import dev.medallion.schemas.wire.RowCodec;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The table's columns, which only grow or widen, and its records of any age read in them. */
final class OutputSchema {
  /** Where each column of an older schema is now, and how its values get there. */
  private record Upgrade(RowCodec from, List<Integer> places, List<UnaryOperator<Object>> casts) {}

  private final Job job;
  private final Map<Integer, Upgrade> upgrades = new HashMap<>();
  private @Nullable RowCodec current;
  private @Nullable RowCodec changes;

  OutputSchema(Job job) {
    this.job = job;
  }

  /**
   * Registers a schema that has these columns and all that the table ever had.
   *
   * @throws TableStop when the rows so far would mean something else in it
   */
  RowCodec cover(RowSchema wanted) {
    SilverTable table = job.table();
    // Asked for each time, since another task may have registered a wider one.
    RowSchema before = job.context().latestSchema(table.name()).orElse(RowSchema.of());
    if (current != null) {
      before = Widening.unite(job, before, current.schema());
    }
    RowSchema after = Widening.unite(job, before, wanted);
    for (Column old : before.columns()) {
      Widening.check(job, old, after.column(after.indexOf(old.name())));
    }
    if (current == null || !current.schema().equals(after)) {
      current = job.context().register(table.name(), after);
      if (table.changes()) {
        changes = job.context().register(table.changesName(), SilverPlan.changesOf(after));
      }
      upgrades.clear();
    }
    return current;
  }

  /** Makes sure that the columns cover one of the table's own records, and gives their codec. */
  RowCodec admit(byte[] record) {
    int id = AvroInput.schemaId(record);
    if (!upgrades.containsKey(id)) {
      RowCodec from = job.context().codecOf(record);
      RowSchema now = cover(from.schema()).schema();
      Upgrade upgrade = new Upgrade(from, new ArrayList<>(), new ArrayList<>());
      for (Column column : from.schema().columns()) {
        int place = now.indexOf(column.name());
        ColumnType type = now.column(place).type();
        upgrade.places().add(place);
        upgrade.casts().add(ExpressionCompiler.cast(column.type(), type, job.zone()));
      }
      upgrades.put(id, upgrade);
    }
    return requireNonNull(current);
  }

  /** One of the table's own records, in the columns that {@link #admit} gives. */
  Row read(byte[] record) {
    @Nullable Object[] values = new Object[admit(record).schema().size()];
    Upgrade upgrade = requireNonNull(upgrades.get(AvroInput.schemaId(record)));
    Row old = upgrade.from().decode(record);
    for (int i = 0; i < old.values().length; i++) {
      Object value = old.values()[i];
      if (value != null) {
        values[upgrade.places().get(i)] = upgrade.casts().get(i).apply(value);
      }
    }
    return new Row(old.envelope(), values);
  }

  /** The codec of the change feed that goes with those columns. */
  RowCodec changes() {
    return requireNonNull(changes);
  }
}

package dev.medallion.pipeline.plan;

import dev.medallion.pipeline.NamedExpression;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.SilverTable;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.Text;
import dev.medallion.pipeline.expression.Expression;
import dev.medallion.pipeline.expression.ExpressionCompiler;
import dev.medallion.pipeline.plan.SilverPlan.Branch;
import dev.medallion.pipeline.plan.SilverPlan.Derivation;
import dev.medallion.pipeline.plan.SilverPlan.Field;
import dev.medallion.pipeline.plan.SilverPlan.Versioning;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.Lineage;
import dev.medallion.schemas.RowSchema;
import java.time.ZoneId;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Compiles the steps of a silver table, in their order. */
final class SilverCompiler {
  private final SilverTable table;
  private final ZoneId zone;
  private final ExpressionCompiler compiler;

  SilverCompiler(SilverTable table, Pipeline pipeline) {
    this.table = table;
    this.zone = pipeline.timezone();
    this.compiler = new ExpressionCompiler(zone, pipeline.limits());
  }

  SilverPlan compile(Function<TableName, Shape> inputs) {
    boolean open = table.inputs().stream().map(inputs).anyMatch(Shape::open);
    List<Branch> branches =
        new SilverUnion(table, compiler, zone)
            .unite(inputs, open).stream().map(this::branch).toList();
    RowSchema output =
        SilverPlan.lineageLast(SilverPlan.schemaOf(branches.get(0).output()).columns());
    if (output.size() == 0 && !open) {
      throw new PipelineException(table.place(), table.name() + " drops all its columns.");
    }
    return new SilverPlan(branches, new Shape(output, open));
  }

  private Branch branch(SilverRow row) {
    List<Derivation> conform = row.takeDerivations();
    List<Field> united = row.fields();
    SilverTable.Dedup dedup = table.dedup();
    List<Field> compared = dedup == null ? List.of() : compared(row, dedup);
    Field ingestedAt =
        dedup == null || dedup.within() == null ? null : ingestedAt(row, "dedup.within");

    for (NamedExpression column : table.columns()) {
      row.put(row.derive(column.name(), compiler.compile(column.expression(), row)));
    }
    List<Derivation> derive = row.takeDerivations();
    List<Field> refined = row.fields();

    Expression where = condition(table.where(), row);
    List<Expression> checks =
        table.expect().stream().map(each -> compiler.condition(each.check(), row)).toList();
    SilverTable.Versions versions = table.versions();
    Versioning versioning = versions == null ? null : versioning(row, versions);
    table.dropColumns().stream().map(name -> droppable(row, name)).toList().forEach(row::remove);

    return new Branch(
        row.input(),
        row.slots(),
        row.allRead(),
        conform,
        united,
        compared,
        ingestedAt,
        derive,
        refined,
        where,
        checks,
        row.takeDerivations(),
        versioning,
        row.fields());
  }

  private static List<Field> compared(SilverRow row, SilverTable.Dedup dedup) {
    return dedup.by().isEmpty()
        ? content(row).toList()
        : dedup.by().stream().map(name -> row.named(name, "dedup")).distinct().toList();
  }

  private static Stream<Field> content(SilverRow row) {
    return row.fields().stream().filter(field -> !Lineage.includes(field.name()));
  }

  private Versioning versioning(SilverRow row, SilverTable.Versions versions) {
    List<Field> key =
        versions.key().stream().map(name -> row.read(row.named(name, "key"))).toList();
    Expression deletes = condition(versions.deleteWhen(), row);
    row.takeRead();
    Text orderBy = versions.orderBy();
    Field order = orderBy == null ? null : order(row, orderBy);
    Set<Integer> ordering = row.takeRead();
    if (versions.keep() == SilverTable.Keep.LATEST) {
      return new Versioning(key, order, deletes, List.of());
    }
    List<Field> content = content(row).filter(field -> !ordering.contains(field.slot())).toList();
    Field start = order == null ? ingestedAt(row, "history with no order_by") : order;
    row.put(new Field(SilverPlan.VALID_FROM, start.type(), start.slot()));
    row.put(row.absent(SilverPlan.VALID_TO, start.type()));
    return new Versioning(key, order, deletes, content);
  }

  /** A column's name comes first, so that one such as "order" or "2024" needs no quotes. */
  private Field order(SilverRow row, Text orderBy) {
    return row.has(orderBy.value())
        ? row.read(row.named(orderBy, "order_by"))
        : row.derive("order_by", compiler.compile(orderBy, row));
  }

  private Field ingestedAt(SilverRow row, String setting) {
    Field field = row.find(Lineage.INGESTED_AT.name());
    if (field == null
        || !(field.type().equals(ColumnType.TIMESTAMP) || field.type().equals(ColumnType.VOID))) {
      throw new PipelineException(
          table.place(),
          "%s needs the timestamp %s for %s. Keep that column as it is in the tables above."
              .formatted(table.name(), Lineage.INGESTED_AT.name(), setting));
    }
    return row.read(field);
  }

  private Field droppable(SilverRow row, Text name) {
    Field field = row.named(name, "drop_columns");
    SilverTable.Versions versions = table.versions();
    if (versions != null
        && versions.keep() == SilverTable.Keep.HISTORY
        && Stream.of(SilverPlan.VALID_FROM, SilverPlan.VALID_TO)
            .anyMatch(field.name()::equalsIgnoreCase)) {
      throw new PipelineException(
          name.place(),
          "%s cannot drop %s, which its history needs. Drop it in a table that reads this one."
              .formatted(table.name(), name));
    }
    return field;
  }

  private @Nullable Expression condition(@Nullable Text sql, SilverRow row) {
    return sql == null ? null : compiler.condition(sql, row);
  }
}

package dev.medallion.pipeline.plan.internal;

import dev.medallion.pipeline.LakeLayout;
import dev.medallion.pipeline.Nearest;
import dev.medallion.pipeline.Pipeline;
import dev.medallion.pipeline.PipelineException;
import dev.medallion.pipeline.TableName;
import dev.medallion.pipeline.Text;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.RowSchema;
import java.util.List;

/**
 * Checks the columns that {@code partition_by} and {@code descriptions} name against those that a
 * table has. Each mistake is a {@link PipelineException} of one line.
 *
 * @param open whether the data may bring more columns than {@code schema} has
 */
public record LakeColumns(Pipeline pipeline, TableName table, RowSchema schema, boolean open) {
  public void checkPartitions() {
    List<Text> names = entry().partitionBy();
    for (Text name : names) {
      int index = schema.indexOf(name.value());
      int dot = name.value().indexOf('.');
      int outer = index < 0 && dot > 0 ? schema.indexOf(name.value().substring(0, dot)) : -1;
      if (outer >= 0 && (schema.column(outer).type().isNested() || isUntyped(outer))) {
        throw nested(name, "a field of a nested column");
      }
      if (index < 0 && !open) {
        throw missing("partition_by", name);
      }
      if (index >= 0 && schema.column(index).type().isNested()) {
        throw nested(name, "nested (" + schema.column(index).type() + ")");
      }
    }
    if (!open && !names.isEmpty() && names.size() == schema.size()) {
      throw new PipelineException(
          names.get(0).place(),
          "%s.partition_by names every column, and Delta needs one to store in the files. Leave one out."
              .formatted(table));
    }
  }

  public void checkDescriptions() {
    for (Text name : entry().described()) {
      if (!open && schema.indexOf(name.value()) < 0) {
        throw missing("descriptions", name);
      }
    }
  }

  private LakeLayout.Entry entry() {
    return pipeline.lakeLayout().of(table);
  }

  private boolean isUntyped(int column) {
    return schema.column(column).type().equals(ColumnType.VOID);
  }

  private PipelineException nested(Text name, String what) {
    return new PipelineException(
        name.place(),
        "%s.partition_by names \"%s\", which is %s. Delta partitions only by plain columns: put the value in a column of its own, and name that."
            .formatted(table, name, what));
  }

  private PipelineException missing(String key, Text name) {
    return new PipelineException(
        name.place(),
        "%s.%s names \"%s\", but the table has no such column.%s"
            .formatted(table, key, name, Nearest.hint(name.value(), schema.names())));
  }
}

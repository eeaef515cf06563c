package dev.medallion.lake.rows;

import dev.medallion.lake.PartitionValues;
import dev.medallion.pipeline.TableName;
import dev.medallion.schemas.Column;
import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.RowSchema;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Which of the columns in {@code partition_by} a table can be partitioned by, and why not by the
 * others. Such a column stays an ordinary one, so that no row waits and no value changes.
 *
 * @param problems a line for each column that the user must see to
 */
record PartitionChoice(RowSchema columns, List<String> problems) {
  private static final int MOST_NAMES = 20;

  /** {@code unfit} columns hold a value that would not survive as a partition value. */
  static PartitionChoice of(
      TableName table, List<String> wanted, RowSchema schema, Set<String> unfit) {
    List<Column> columns = new ArrayList<>();
    List<String> problems = new ArrayList<>();
    long typed = schema.columns().stream().filter(PartitionChoice::hasType).count();
    for (String name : wanted) {
      Column column = schema.indexOf(name) < 0 ? null : schema.column(schema.indexOf(name));
      String problem;
      if (column == null) {
        problem = "it has no such column. Change partition_by to one of: " + flatNames(schema);
      } else if (column.type().isNested()) {
        problem =
            "that column is nested. Make a column of one of its fields, and put that in partition_by";
      } else if (unfit.contains(column.name())) {
        problem =
            "that column holds %s. Make such values null in the table's definition, or take the column out of partition_by"
                .formatted(PartitionValues.whatIsLost(column.type()));
      } else if (!hasType(column) || columns.contains(column)) {
        continue;
      } else if (columns.size() + 1 == typed) {
        problem =
            "Delta needs one column that is not a partition column. Take one out of partition_by";
      } else {
        columns.add(column);
        continue;
      }
      problems.add(
          "%s has all its rows, but is not partitioned by \"%s\": %s."
              .formatted(table, name, problem));
    }
    return new PartitionChoice(RowSchema.of(columns), problems);
  }

  private static boolean hasType(Column column) {
    return !column.type().equals(ColumnType.VOID);
  }

  private static String flatNames(RowSchema schema) {
    return schema.columns().stream()
        .filter(column -> !column.type().isNested())
        .limit(MOST_NAMES)
        .map(Column::name)
        .collect(Collectors.joining(", "));
  }
}

package dev.medallion.watcher.read;

import dev.medallion.schemas.RowSchema;
import dev.medallion.schemas.text.RawColumn;
import dev.medallion.schemas.wire.AvroOutput;
import dev.medallion.watcher.read.internal.memory.Lesson;
import dev.medallion.watcher.read.internal.values.ValueRules;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * Both passes over a Parquet or Avro file. The first decodes every value, so that damage is found
 * before any row is published.
 *
 * @param slices the file's columns from left to right. If there are several, other threads read
 *     them
 */
record TypedSurvey(
    List<TypedRows.Source> slices,
    String describe,
    PartitionColumns folders,
    RowSchema rawSchema,
    long rows,
    List<Lesson> lessons,
    List<String> warnings)
    implements Survey {

  static TypedSurvey of(
      Content content, String format, List<TypedRows.Source> slices, Settings settings)
      throws Refusal, IOException {
    try (ColumnSlices file = new ColumnSlices(slices)) {
      List<TypedEvidence.Seen> seen = new ArrayList<>();
      long rows = 0;
      for (TypedEvidence slice : file.survey(ValueRules.of(settings.options()))) {
        seen.addAll(slice.columns());
        rows = slice.rows();
      }
      Inference inference =
          new Inference(List.of(), List.of(), DecimalConvention.NEVER_REFUSED, settings);
      List<String> spelled = seen.stream().map(column -> column.stored().name()).toList();
      List<String> names = settings.memory().names().name(spelled);
      List<RawColumn> columns = new ArrayList<>();
      LessonTaker taught = inference.lessonTaker();
      for (int i = 0; i < seen.size(); i++) {
        Evidence evidence = seen.get(i).evidence();
        RawColumn column =
            seen.get(i).describe(names.get(i), inference.spelling(names.get(i), evidence));
        columns.add(column);
        taught.add(column, column.inferred(), List.of(spelled.get(i)), evidence);
      }
      PartitionColumns folders = PartitionColumns.of(content.file().path(), columns, settings);
      return new TypedSurvey(
          slices,
          content.describe(format),
          folders,
          folders.rawSchema(columns),
          rows,
          List.of(taught.lesson(0, null)),
          taught.warnings());
    }
  }

  @Override
  public boolean canGrow() {
    return false;
  }

  @Override
  public void read(long skipRows, RawRows into) throws Refusal, IOException {
    if (skipRows >= rows) {
      return;
    }
    try (ColumnSlices file = new ColumnSlices(slices)) {
      AvroOutput skipped = new AvroOutput();
      for (long number = 1; number <= rows; number++) {
        if (!file.hasNext()) {
          throw Refusal.changedAt(number);
        }
        if (number > skipRows) {
          AvroOutput out = into.beginRow();
          file.copyTo(out);
          folders.write(out);
          into.endRow();
        } else {
          skipped.reset();
          file.copyTo(skipped);
        }
      }
    }
  }
}

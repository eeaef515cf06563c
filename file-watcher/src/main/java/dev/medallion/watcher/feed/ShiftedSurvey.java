package dev.medallion.watcher.feed;

import dev.medallion.schemas.RowSchema;
import dev.medallion.watcher.read.RawRows;
import dev.medallion.watcher.read.Refusal;
import dev.medallion.watcher.read.Survey;
import dev.medallion.watcher.read.internal.layout.SetAside;
import dev.medallion.watcher.read.internal.memory.Lesson;
import java.io.IOException;
import java.util.List;

/**
 * A growing file whose rows are numbered as an earlier release began to. If that took a comment for
 * the header and the header for row 1, each row's number is one higher than today's reader says.
 * Likewise a file that was surveyed without its gaps, whose rows are all above the new ones.
 */
record ShiftedSurvey(Survey survey, long shift) implements Survey {
  static Survey of(Survey survey, long shift) {
    return shift == 0 ? survey : new ShiftedSurvey(survey, shift);
  }

  @Override
  public RowSchema rawSchema() {
    return survey.rawSchema();
  }

  @Override
  public long rows() {
    return survey.rows() + shift;
  }

  @Override
  public boolean canGrow() {
    return survey.canGrow();
  }

  @Override
  public String describe() {
    return survey.describe();
  }

  @Override
  public List<String> warnings() {
    return survey.warnings();
  }

  @Override
  public SetAside setAside() {
    return survey.setAside();
  }

  @Override
  public List<Lesson> lessons() {
    return survey.lessons();
  }

  @Override
  public void read(long skipRows, RawRows into) throws Refusal, IOException {
    survey.read(skipRows - shift, into);
  }
}

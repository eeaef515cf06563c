package dev.medallion.watcher.read;

import dev.medallion.schemas.RowSchema;
import dev.medallion.watcher.read.internal.Gaps;
import dev.medallion.watcher.read.internal.layout.SetAside;
import dev.medallion.watcher.read.internal.memory.Lesson;
import java.io.IOException;
import java.util.List;

/** What one pass over a whole file found, and the way to read its rows. */
public interface Survey {
  /**
   * Rows with a layout and a {@code _source_file} of their own, as a member of an archive has.
   *
   * @param name its path within the file; empty if it is the whole file
   * @param layout as {@link #describe} gives it
   */
  record Part(String name, RowSchema rawSchema, long rows, String layout) {}

  /** The first part's columns, then those of its folders, then the lineage. */
  RowSchema rawSchema();

  /** The parts, in the order in which {@link #read} gives their rows. */
  default List<Part> parts() {
    return List.of(new Part("", rawSchema(), rows(), describe()));
  }

  long rows();

  /** Whether bytes appended to the file only add rows, as they do to uncompressed text. */
  boolean canGrow();

  /** The format and layout, in a few words. */
  String describe();

  /**
   * What was read in a way that the user should check. Each is a sentence without the file's name.
   */
  default List<String> warnings() {
    return List.of();
  }

  /** The rows that are not data. They count among {@link #rows}, and their records are marked. */
  default SetAside setAside() {
    return SetAside.NONE;
  }

  /** What the table learns by loading the file: one lesson, or one for each file that it holds. */
  default List<Lesson> lessons() {
    return List.of(Lesson.of(rawSchema()));
  }

  /** What a survey may leave out once the file has grown. For Medallion's own use. */
  default Gaps gaps() {
    return Gaps.NONE;
  }

  /** Reads the file again, and writes each row after the first {@code skipRows}. */
  void read(long skipRows, RawRows into) throws Refusal, IOException;
}

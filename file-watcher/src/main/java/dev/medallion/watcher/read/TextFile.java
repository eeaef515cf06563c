package dev.medallion.watcher.read;

import dev.medallion.schemas.ColumnType;
import dev.medallion.schemas.text.RawColumn;
import dev.medallion.schemas.text.RawColumn.Origin;
import java.io.Closeable;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.IntSummaryStatistics;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A file of values as text whose layout is known, so that its rows can be read any number of times.
 */
interface TextFile {
  /**
   * A column's name, and where its values come from.
   *
   * @param spellings the name as the file has it: in JSON, each key that led to the column
   */
  record Heading(String name, Origin origin, List<String> spellings) {
    Heading(String name, Origin origin) {
      this(name, origin, List.of());
    }
  }

  /** One pass over the data rows. */
  interface Cursor extends Closeable {
    /** The next row, which is valid until the next call; null at the end. */
    @Nullable Fields next() throws Refusal, IOException;

    /** The columns, once every row is read, given the most fields that any row had. */
    List<Heading> headings(int widest);

    /** The header's cells, once {@link #next} has been called. Empty if there is none. */
    default List<String> header() {
      return List.of();
    }

    /** Whether an empty row stood before the row last given. */
    default boolean afterEmptyRow() {
      return false;
    }

    /** What the user should check about the rows so far. */
    default List<String> warnings() {
      return List.of();
    }

    /** In a file with no header, how many fields the rows so far had, empty ones included. */
    default IntSummaryStatistics unnamedFields() {
      return new IntSummaryStatistics();
    }

    /** What it has learned from the rows so far, in the sense of {@link Evidence#learned}. */
    default List<Object> learned() {
      return List.of();
    }

    /** For a {@link SplittableFile}, once a row has been read. */
    default Continuation continuation() {
      throw new UnsupportedOperationException("This file cannot be read in chunks.");
    }
  }

  /** Reads later chunks as a cursor would that had learned no more. Threads may share it. */
  @FunctionalInterface
  interface Continuation {
    Cursor open(Chunk chunk) throws IOException;
  }

  Cursor open() throws Refusal, IOException;

  DecimalConvention convention();

  boolean canGrow();

  /**
   * Whether its rows are cells as people lay them out, so that some may be totals, notes or the
   * like. The survey then takes each row's values out of the cursor's {@link Fields}.
   */
  default boolean isGrid() {
    return false;
  }

  /** What the user should check about the way in which it is read. */
  default List<String> warnings() {
    return List.of();
  }

  /** Whether the survey works out the types of its objects and arrays. */
  default boolean infersNestedTypes() {
    return false;
  }

  /** The file's code page, if its text leaves no doubt about it. The table remembers that. */
  default @Nullable Charset provenEncoding() {
    return null;
  }

  /** The type by which the table remembers a column that this file brings. */
  default ColumnType typeToRemember(RawColumn column) {
    return column.inferred();
  }

  String describe();
}

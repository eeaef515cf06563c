package dev.medallion.lake.print;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Writes rows in one {@link OutputFormat}. Their values have been turned into text already. */
interface RowFormatter {
  void row(@Nullable String[] cells) throws IOException;

  /** Writes whatever is held back. */
  default void flush() throws IOException {}

  default void end() throws IOException {
    flush();
  }
}

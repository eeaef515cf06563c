package dev.medallion.lake.print;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Arranges values that are text already. */
interface Layout {
  void row(@Nullable String[] cells) throws IOException;

  /** Writes whatever is held back. */
  default void flush() throws IOException {}

  default void end() throws IOException {
    flush();
  }
}

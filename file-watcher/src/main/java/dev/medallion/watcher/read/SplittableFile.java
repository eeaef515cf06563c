package dev.medallion.watcher.read;

import java.io.IOException;
import java.io.InputStream;

/** A text file whose rows end with its lines, so that it can be read in chunks. */
interface SplittableFile extends TextFile {
  TextContent text();

  /** Reads these bytes in place of the file's own. They start as the file does. */
  Cursor open(InputStream bytes) throws IOException;

  @Override
  default Cursor open() throws IOException {
    return open(text().content().open());
  }

  /** Whether a reader that starts after a row finds the same rows as one that came from the top. */
  default boolean canSplit() {
    return text().canSplit();
  }

  /**
   * The place after the last line feed that seems to end a row, or 0. A wrong guess does no harm,
   * since the chunk then fails to parse.
   */
  default int endOfRows(byte[] bytes, int length) {
    return afterLastLineFeed(bytes, 0, length);
  }

  /** All that decides, beside the source's options, how its bytes are cut into values. */
  default String dialect() {
    return describe();
  }

  /** 0 if the range has none. */
  static int afterLastLineFeed(byte[] bytes, int from, int to) {
    for (int end = to; end > from; end--) {
      if (bytes[end - 1] == '\n') {
        return end;
      }
    }
    return 0;
  }
}

package dev.medallion.watcher.read;

import java.io.ByteArrayInputStream;
import java.io.InputStream;

/** Whole lines of a text file: the first {@code length} of {@code bytes}, which never change. */
record Chunk(byte[] bytes, int length) {
  InputStream open() {
    return new ByteArrayInputStream(bytes, 0, length);
  }
}

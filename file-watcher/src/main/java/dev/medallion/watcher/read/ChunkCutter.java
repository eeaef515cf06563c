package dev.medallion.watcher.read;

import java.io.ByteArrayInputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Cuts a text file into chunks, each of which seems to end with a row. */
final class ChunkCutter implements Closeable {
  private static final int LARGEST_CHUNK = 2 << 20;

  private final SplittableFile file;
  private final InputStream in;
  private final int chunkBytes;
  private byte[] left = new byte[0];
  private boolean hasEnded;

  ChunkCutter(SplittableFile file, int chunkBytes) throws IOException {
    this.file = file;
    this.in = file.text().content().open();
    this.chunkBytes = chunkBytes;
  }

  /** Null from where no more can be cut: at the last line end, or at a very long row. */
  @Nullable Chunk next() throws IOException {
    while (!hasEnded) {
      byte[] bytes = Arrays.copyOf(left, left.length + Math.max(chunkBytes, left.length));
      int length = left.length + in.readNBytes(bytes, left.length, bytes.length - left.length);
      int end = file.endOfRows(bytes, length);
      left = Arrays.copyOfRange(bytes, end, length);
      hasEnded = length < bytes.length || left.length >= LARGEST_CHUNK;
      if (end > 0) {
        return new Chunk(bytes, end);
      }
    }
    return null;
  }

  /** All that follows the last chunk given. */
  InputStream rest() {
    return new SequenceInputStream(new ByteArrayInputStream(left), in);
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}

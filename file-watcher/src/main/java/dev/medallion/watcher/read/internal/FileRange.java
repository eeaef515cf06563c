package dev.medallion.watcher.read.internal;

import dev.medallion.schemas.MedallionException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.SeekableByteChannel;
import org.jspecify.annotations.Nullable;

/** A range of a file's bytes. Several may take turns on one channel, which they do not close. */
public class FileRange extends BulkInputStream {
  /**
   * The disk failed to deliver bytes. It has its own type so that it is not reported as a damaged
   * file after a library has wrapped it.
   */
  public static final class StorageFailure extends IOException {
    private static final long serialVersionUID = 1L;

    public StorageFailure(String message, @Nullable Throwable cause) {
      super(message, cause);
    }
  }

  private final SeekableByteChannel channel;
  private final long end;
  private long position;

  public FileRange(SeekableByteChannel channel, long from, long to) {
    this.channel = channel;
    this.position = from;
    this.end = to;
  }

  public long position() {
    return position;
  }

  @Override
  public int read(byte[] into, int from, int length) throws IOException {
    if (length == 0) {
      return 0;
    }
    if (position >= end) {
      return -1;
    }
    // The JDK reads through a native buffer of the size asked for, and keeps it.
    int wanted = Math.min(Math.min(length, available()), 1 << 20);
    int count;
    try {
      count = channel.position(position).read(ByteBuffer.wrap(into, from, wanted));
    } catch (IOException e) {
      throw new StorageFailure(MedallionException.causeOf(e), e);
    }
    if (count < 0) {
      throw new StorageFailure("the file shrank while it was being read", null);
    }
    position += count;
    return count;
  }

  @Override
  public long skip(long length) {
    long count = Math.max(0, Math.min(length, end - position));
    position += count;
    return count;
  }

  @Override
  public int available() {
    return (int) Math.max(0, Math.min(end - position, Integer.MAX_VALUE));
  }
}

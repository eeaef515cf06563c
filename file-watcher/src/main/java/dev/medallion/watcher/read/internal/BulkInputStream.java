package dev.medallion.watcher.read.internal;

import java.io.IOException;
import java.io.InputStream;

/** A stream that reads into arrays, and gives a single byte by way of that. */
public abstract class BulkInputStream extends InputStream {
  protected BulkInputStream() {}

  @Override
  public final int read() throws IOException {
    byte[] one = new byte[1];
    return readNBytes(one, 0, 1) == 0 ? -1 : one[0] & 0xFF;
  }

  @Override
  public abstract int read(byte[] into, int from, int length) throws IOException;
}

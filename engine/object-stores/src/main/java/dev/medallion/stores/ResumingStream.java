package dev.medallion.stores;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** A download that goes on from where it was cut, as long as the object is still the same. */
final class ResumingStream extends InputStream {
  private final Requests requests;
  private final String name;
  private final String location;
  private final long size;
  private final String tag;
  private @Nullable InputStream bytes;
  private long position;

  ResumingStream(Requests requests, String name, String location) throws IOException {
    Bucket.Content content = requests.get(location, bucket -> bucket.read(name, 0));
    this.requests = requests;
    this.name = name;
    this.location = location;
    this.size = content.length();
    this.tag = content.tag();
    this.bytes = content.bytes();
  }

  @Override
  public int read() throws IOException {
    byte[] one = new byte[1];
    return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
  }

  @Override
  public int read(byte[] into, int offset, int length) throws IOException {
    if (length == 0) {
      return 0;
    }
    if (position == size) {
      return -1;
    }
    int count = requests.get(location, bucket -> readOrResume(bucket, into, offset, length));
    position += count;
    return count;
  }

  @Override
  public void close() {
    InputStream open = bytes;
    bytes = null;
    try {
      if (open != null) {
        open.close();
      }
    } catch (IOException e) {
      LoggerFactory.getLogger(ResumingStream.class).debug("{} was already broken", location);
    }
  }

  private int readOrResume(Bucket bucket, byte[] into, int offset, int length) throws IOException {
    try {
      if (bytes == null) {
        Bucket.Content rest = bucket.read(name, position);
        bytes = rest.bytes();
        if (!rest.tag().equals(tag) || rest.length() != size - position) {
          throw new RequestFailure(
              RequestFailure.Kind.PERMANENT, location + " changed while it was being read.");
        }
      }
      int count = bytes.read(into, offset, length);
      if (count < 0) {
        throw new EOFException();
      }
      return count;
    } catch (IOException | RuntimeException e) {
      close();
      throw e;
    }
  }
}

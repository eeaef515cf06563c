package dev.medallion.watcher.read.internal.packing;

import dev.medallion.schemas.MedallionException;
import dev.medallion.watcher.read.internal.BulkInputStream;
import dev.medallion.watcher.read.internal.MalformedContent;
import java.io.BufferedInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;
import org.tukaani.xz.MemoryLimitException;

/** One reading of a packed stream. It tells a fault of the bytes from one of the disk. */
final class Unpacked extends BulkInputStream {
  /** The first bytes say little, since a decoder reads ahead: that of zstd by 128 KiB. */
  private static final int TRIAL_BYTES = 512 << 10;

  private final Packing packing;
  private final String name;
  private final Counted packed;
  private final Expansion.Meter meter;
  private @Nullable InputStream decoder;
  private long total;

  /** {@code name} is what messages call the data. */
  Unpacked(Packing packing, String name, InputStream packed, Expansion.Meter meter) {
    this.packing = packing;
    this.name = name;
    this.packed = new Counted(packed);
    this.meter = meter;
  }

  /** Whether it has so far grown so much that it may end past the limit. */
  boolean isSuspect() {
    return packed.count <= TRIAL_BYTES || meter.isSuspect(total, packed.count);
  }

  @Override
  public int read(byte[] into, int from, int length) throws IOException {
    int count;
    try {
      if (decoder == null) {
        decoder = packing.decoder(new BufferedInputStream(packed, Packing.BUFFER_BYTES));
      }
      count = decoder.read(into, from, length);
    } catch (IOException | RuntimeException e) {
      throw explain(e);
    }
    total += Math.max(count, 0);
    meter.reach(total, packed.count);
    return count;
  }

  @Override
  public void close() throws IOException {
    if (decoder == null) {
      packed.close();
    } else {
      decoder.close();
    }
  }

  private IOException explain(Exception failure) {
    if (failure instanceof MemoryLimitException
        || MedallionException.causeOf(failure).contains("too much memory")) {
      return new MalformedContent(
          "the %s data takes too much memory to unpack. Pack it again at a standard level."
              .formatted(name),
          failure);
    }
    return MalformedContent.damaged("the " + name + " data", failure);
  }

  private static final class Counted extends FilterInputStream {
    long count;

    Counted(InputStream in) {
      super(in);
    }

    @Override
    public int read(byte[] into, int from, int length) throws IOException {
      int read = in.read(into, from, length);
      count += Math.max(read, 0);
      return read;
    }

    // GZIPInputStream looks for another member only when this is positive.
    @Override
    public int available() {
      return 1;
    }
  }
}

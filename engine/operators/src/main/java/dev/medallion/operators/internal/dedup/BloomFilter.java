package dev.medallion.operators.internal.dedup;

import dev.medallion.operators.internal.key.Fingerprint;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.MappedByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.zip.CRC32C;

/**
 * Says of most new fingerprints that no run has them, by reading one cache line of a mapped file.
 * As it fills, more lookups reach the runs, and the answers stay exact. It is never forced to disk;
 * a checksum shows whether it was written whole.
 */
final class BloomFilter {
  private static final int LINE = 64;
  private static final int BITS_SET = 5;
  private static final int BITS_OF_A_POSITION = 9;

  /** With 16 bits for each, about one lookup in 500 gets past the filter for nothing. */
  private static final int FINGERPRINTS_IN_A_LINE = 32;

  private final MappedByteBuffer file;
  private final int lineBits;
  private final int seal;

  /** Opens or makes a filter of 2^lineBits lines. */
  BloomFilter(Path path, int lineBits) throws IOException {
    this.lineBits = lineBits;
    this.seal = LINE << lineBits;
    int length = seal + 3 * Long.BYTES;
    try (FileChannel channel =
        FileChannel.open(
            path, StandardOpenOption.CREATE, StandardOpenOption.READ, StandardOpenOption.WRITE)) {
      // Real zeros, not a hole: on a full disk a write to a mapped hole is a fault, not an error.
      ByteBuffer zeros = ByteBuffer.allocate(1 << 16);
      for (long size = channel.size(); size < length; ) {
        size += channel.write(zeros.clear().limit((int) Math.min(1 << 16, length - size)), size);
      }
      file = channel.map(FileChannel.MapMode.READ_WRITE, 0, length);
    }
    file.order(ByteOrder.LITTLE_ENDIAN);
  }

  /** The smallest size that holds this many. A small filter stays in the processor's cache. */
  static int lineBitsFor(long fingerprints) {
    return Long.SIZE - Long.numberOfLeadingZeros(fingerprints / FINGERPRINTS_IN_A_LINE | 1);
  }

  int lineBits() {
    return lineBits;
  }

  boolean mayContain(long high) {
    int line = Fingerprint.range(high, lineBits) * LINE;
    int all = 1;
    // With no branch to guess wrong, the caller's next lookup starts while this line is fetched.
    for (int i = 0; i < BITS_SET; i++) {
      int bit = bit(high, i);
      all &= file.get(line + (bit >>> 3)) >> (bit & 7);
    }
    return all != 0;
  }

  void add(long high) {
    int line = Fingerprint.range(high, lineBits) * LINE;
    for (int i = 0; i < BITS_SET; i++) {
      int bit = bit(high, i);
      int at = line + (bit >>> 3);
      file.put(at, (byte) (file.get(at) | (1 << (bit & 7))));
    }
  }

  void clear() {
    for (int at = 0; at < seal; at += Long.BYTES) {
      file.putLong(at, 0);
    }
  }

  /** Records that the filter now holds the log up to here. */
  void seal(LogPosition end) {
    file.putLong(seal, end.count());
    file.putLong(seal + Long.BYTES, end.digest());
    file.putLong(seal + 2 * Long.BYTES, checksum());
  }

  boolean isSealedAt(LogPosition end) {
    return file.getLong(seal) == end.count()
        && file.getLong(seal + Long.BYTES) == end.digest()
        && file.getLong(seal + 2 * Long.BYTES) == checksum();
  }

  private long checksum() {
    CRC32C checksum = new CRC32C();
    checksum.update(file.slice(0, seal));
    return checksum.getValue();
  }

  /** The first bits have chosen the line, and the last 45 choose these. */
  private static int bit(long high, int which) {
    return (int) (high >>> (which * BITS_OF_A_POSITION)) & (LINE * Byte.SIZE - 1);
  }
}

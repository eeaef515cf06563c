package dev.medallion.watcher.feed;

import com.dynatrace.hash4j.hashing.HashStream128;
import com.dynatrace.hash4j.hashing.HashStream64;
import com.dynatrace.hash4j.hashing.HashValue128;
import com.dynatrace.hash4j.hashing.Hashing;
import dev.medallion.schemas.internal.Sha256;
import dev.medallion.watcher.origin.internal.ByteRange;
import dev.medallion.watcher.read.internal.FileRange;
import dev.medallion.watcher.read.internal.Gaps;
import dev.medallion.watcher.read.internal.Gaps.Gap;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;

/**
 * A hash of the bytes by which a large file is taken to be the same: all that a survey reads again,
 * its head and its tail among them, and some from within the gaps.
 *
 * @param mask a second hash of them, which is never stored
 */
record FileSamples(long hash, long mask) {
  private static final int SAMPLES = 16;
  private static final int SAMPLE_BYTES = 4 << 10;

  /** In the file's order. Samples are spread evenly over its first {@code verifiedSize} bytes. */
  static List<ByteRange> ranges(long size, Gaps gaps, long verifiedSize) {
    long step = verifiedSize / SAMPLES + SAMPLE_BYTES;
    List<ByteRange> ranges = new ArrayList<>();
    long from = 0;
    for (Gap gap : gaps.ranges()) {
      ranges.add(new ByteRange(from, gap.from()));
      long end = Math.min(gap.to(), verifiedSize);
      for (long at = (gap.from() / step + 1) * step; at < end; at += step) {
        ranges.add(new ByteRange(at, Math.min(end, at + SAMPLE_BYTES)));
      }
      from = gap.to();
    }
    ranges.add(new ByteRange(from, size));
    return ranges;
  }

  static FileSamples of(Path file, List<ByteRange> ranges) throws IOException {
    HashStream128 hash = Hashing.xxh3_128().hashStream();
    byte[] block = new byte[64 << 10];
    try (FileChannel channel = FileChannel.open(file)) {
      for (ByteRange range : ranges) {
        InputStream in = new FileRange(channel, range.from(), range.to());
        for (int count = in.read(block); count >= 0; count = in.read(block)) {
          hash.putBytes(block, 0, count);
        }
      }
    }
    HashValue128 both = hash.get();
    return new FileSamples(both.getLeastSignificantBits(), both.getMostSignificantBits());
  }

  /** A hash's state holds the last bytes that it was given, and the ledger must show no values. */
  String masked(HashStream64 stream) {
    return Base64.getEncoder().encodeToString(flip(stream.getState()));
  }

  HashStream64 unmasked(String state) {
    return Hashing.xxh3_64().hashStreamFromState(flip(Base64.getDecoder().decode(state)));
  }

  /** Part of a state is easy to guess, so one part of the pad must tell nothing of another. */
  private byte[] flip(byte[] state) {
    for (int at = 0; at < state.length; ) {
      byte[] pad = Base64.getDecoder().decode(Sha256.base64(mask + " " + at));
      for (int i = 0; i < pad.length && at < state.length; i++) {
        state[at++] ^= pad[i];
      }
    }
    return state;
  }
}

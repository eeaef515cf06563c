package dev.medallion.watcher.read;

import java.io.IOException;
import java.util.Arrays;
import org.apache.parquet.bytes.ByteBufferInputStream;
import org.apache.parquet.bytes.BytesUtils;
import org.apache.parquet.column.values.bitpacking.BytePacker;
import org.apache.parquet.column.values.bitpacking.Packer;

/**
 * Parquet's hybrid of repeated and bit-packed numbers, which holds levels and dictionary ids. It
 * decodes hundreds at a time, where the library's reader goes one by one.
 */
final class ParquetRuns {
  private static final int GROUP = 8;
  private static final int MOST_GROUPS = 64;

  private final ByteBufferInputStream in;
  private final int width;
  private final BytePacker packer;
  private final byte[] packed;
  private final int[] numbers = new int[MOST_GROUPS * GROUP];
  private int position;
  private int count;

  /** Of the current run, one of the two is 0. */
  private int repeatsLeft;

  private int groupsLeft;

  /** {@code width} is the bits of each number. */
  ParquetRuns(ByteBufferInputStream in, int width) throws IOException {
    if (width > Integer.SIZE) {
      throw new IOException("a page has ids of " + width + " bits");
    }
    this.in = in;
    this.width = width;
    this.packer = Packer.LITTLE_ENDIAN.newBytePacker(width);
    this.packed = new byte[MOST_GROUPS * width];
  }

  int next() throws IOException {
    if (position == count) {
      decodeMore();
    }
    return numbers[position++];
  }

  @SuppressWarnings("deprecation") // Unpacking from an array is faster than from a buffer.
  private void decodeMore() throws IOException {
    while (repeatsLeft == 0 && groupsLeft == 0) {
      startRun();
    }
    position = 0;
    if (repeatsLeft > 0) {
      count = Math.min(repeatsLeft, numbers.length);
      repeatsLeft -= count;
      return;
    }
    int groups = Math.min(groupsLeft, MOST_GROUPS);
    // Some writers leave off the padding of the last group.
    Arrays.fill(packed, in.readNBytes(packed, 0, groups * width), groups * width, (byte) 0);
    for (int group = 0; group < groups; group++) {
      packer.unpack8Values(packed, group * width, numbers, group * GROUP);
    }
    groupsLeft -= groups;
    count = groups * GROUP;
  }

  private void startRun() throws IOException {
    if (in.available() == 0) {
      throw new IOException("a page has fewer values than it says");
    }
    int header = BytesUtils.readUnsignedVarInt(in);
    if ((header & 1) == 1) {
      groupsLeft = header >>> 1;
    } else {
      repeatsLeft = header >>> 1;
      int repeated = BytesUtils.readIntLittleEndianPaddedOnBitWidth(in, width);
      Arrays.fill(numbers, 0, Math.min(repeatsLeft, numbers.length), repeated);
    }
  }
}

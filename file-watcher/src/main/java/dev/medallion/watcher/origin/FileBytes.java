package dev.medallion.watcher.origin;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.dynatrace.hash4j.hashing.HashStream64;
import com.dynatrace.hash4j.hashing.Hashing;
import dev.medallion.watcher.ledger.Digest;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Set;
import java.util.SortedSet;

/**
 * A file's bytes, compared with those that were loaded from it.
 *
 * @param startsAsLoaded whether the loaded bytes are still its first
 * @param extendsLastLine whether they ended within a line, and that line has since grown
 */
public record FileBytes(Digest digest, boolean startsAsLoaded, boolean extendsLastLine) {
  private static final int BLOCK = 128 << 10;
  private static final long LONGEST_SEARCH = 64 << 20;

  /** Reads the first {@code size} bytes once. Throws EOFException when there are fewer. */
  public static FileBytes of(Path file, long size, Digest loaded) throws IOException {
    return of(file, size, loaded, Hashing.xxh3_64().hashStream(), 0);
  }

  /**
   * The same, where {@code hash} has had the first {@code hashed} of the loaded bytes. It is given
   * the others. For Medallion's own use.
   */
  public static FileBytes of(Path file, long size, Digest loaded, HashStream64 hash, long hashed)
      throws IOException {
    try (FileChannel channel = FileChannel.open(file)) {
      long seam = Math.min(size, loaded.size());
      feed(channel, hashed, seam, hash);
      boolean same = new Digest(seam, hash.getAsLong()).equals(loaded);
      feed(channel, seam, size, hash);
      boolean joins = same && seam > 0 && seam < size && !breaksLineAt(channel, seam, size);
      return new FileBytes(new Digest(size, hash.getAsLong()), same, joins);
    }
  }

  public static Digest digest(Path file, long size) throws IOException {
    return of(file, size, new Digest(0, 0)).digest();
  }

  /** The digests of a file's first bytes, for each of these sizes, from one reading. */
  public static Set<Digest> starts(Path file, SortedSet<Long> sizes) throws IOException {
    try (FileChannel channel = FileChannel.open(file)) {
      HashStream64 hash = Hashing.xxh3_64().hashStream();
      Set<Digest> digests = new HashSet<>();
      long read = 0;
      for (long size : sizes) {
        feed(channel, read, size, hash);
        digests.add(new Digest(size, hash.getAsLong()));
        read = size;
      }
      return digests;
    }
  }

  /** How many of the first {@code size} bytes are in lines that have ended. */
  public static long completeLines(Path file, long size) throws IOException {
    try (FileChannel channel = FileChannel.open(file)) {
      byte[] start = read(channel, 0, Math.min(size, 2));
      boolean wideLowFirst =
          start.length == 2 && (start[1] == 0 || (start[0] == -1 && start[1] == -2));
      for (long end = size; end > 0 && size - end < LONGEST_SEARCH; end -= BLOCK) {
        long from = Math.max(0, end - BLOCK);
        byte[] block = read(channel, from, end);
        for (int i = block.length - 1; i >= 0; i--) {
          // In UTF-16LE a line end is the first of two bytes.
          long after = from + i + (wideLowFirst ? 2 : 1);
          if (isLineEnd(block[i]) && after <= size && (!wideLowFirst || after % 2 == 0)) {
            return after;
          }
        }
      }
      return 0;
    }
  }

  public static boolean endsWithinLine(Path file, long size) throws IOException {
    return completeLines(file, size) < size;
  }

  /** Whether the last character, blanks aside, closes a JSON object or array. */
  public static boolean endsWithBracket(Path file, long size) throws IOException {
    try (FileChannel channel = FileChannel.open(file)) {
      // Trimming also takes off the zero bytes of UTF-16.
      String tail = new String(read(channel, Math.max(0, size - 64), size), ISO_8859_1).trim();
      return tail.endsWith("}") || tail.endsWith("]");
    }
  }

  /**
   * Whether a line ends just before or just after the position {@code seam}. In UTF-16 a zero byte
   * may lie between that position and the line end.
   */
  private static boolean breaksLineAt(FileChannel channel, long seam, long size)
      throws IOException {
    byte[] before = read(channel, Math.max(0, seam - 2), seam);
    byte[] after = read(channel, seam, Math.min(size, seam + 2));
    byte last = before[before.length - 1];
    return isLineEnd(last == 0 ? before[0] : last)
        || isLineEnd(after[0] == 0 ? after[after.length - 1] : after[0]);
  }

  private static boolean isLineEnd(byte value) {
    return value == '\n' || value == '\r';
  }

  private static void feed(FileChannel channel, long from, long to, HashStream64 hash)
      throws IOException {
    ByteBuffer block = ByteBuffer.allocate((int) Math.min(BLOCK, to - from));
    for (long at = from; at < to; at += block.limit()) {
      fill(channel, at, block.clear().limit((int) Math.min(BLOCK, to - at)));
      hash.putBytes(block.array(), 0, block.limit());
    }
  }

  private static byte[] read(FileChannel channel, long from, long to) throws IOException {
    byte[] bytes = new byte[Math.toIntExact(to - from)];
    fill(channel, from, ByteBuffer.wrap(bytes));
    return bytes;
  }

  private static void fill(FileChannel channel, long from, ByteBuffer into) throws IOException {
    while (into.hasRemaining()) {
      if (channel.read(into, from + into.position()) < 0) {
        throw new EOFException("it is shorter than its size says");
      }
    }
  }
}

package dev.medallion.watcher.read.internal;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/**
 * The parts of a text file without which its survey comes out the same, but for the count of rows.
 * When the file has grown, they need not be read again.
 *
 * @param ranges in the file's order
 * @param columns how many the file had when they were found
 * @param layout a hash of how those columns were read. The gaps hold only while that is the same
 */
public record Gaps(List<Gap> ranges, int columns, long layout) {
  public static final Gaps NONE = new Gaps(List.of(), 0, 0);

  /** Keeps the file's entry in the ledger small. */
  private static final int MOST = 256;

  /** Whole rows, from one byte up to another. */
  public record Gap(long from, long to, long rows) {
    public long bytes() {
      return to - from;
    }
  }

  public Gaps {
    ranges = List.copyOf(ranges);
  }

  public long bytes() {
    return ranges.stream().mapToLong(Gap::bytes).sum();
  }

  public long rows() {
    return ranges.stream().mapToLong(Gap::rows).sum();
  }

  /**
   * These, and those that were found in the file without these. With 10–20 left out, a gap found at
   * 5–15 lies at 5–25.
   */
  public Gaps plus(Gaps found) {
    List<Gap> all = new ArrayList<>();
    Deque<Gap> known = new ArrayDeque<>(ranges);
    long shift = 0;
    for (Gap gap : found.ranges) {
      while (!known.isEmpty() && known.element().from() <= gap.from() + shift) {
        shift += known.element().bytes();
        append(known.remove(), all);
      }
      long from = gap.from() + shift;
      long rows = gap.rows();
      while (!known.isEmpty() && known.element().from() < gap.to() + shift) {
        shift += known.element().bytes();
        rows += known.remove().rows();
      }
      append(new Gap(from, gap.to() + shift, rows), all);
    }
    known.forEach(gap -> append(gap, all));
    return new Gaps(all.size() > MOST ? ranges : all, found.columns, found.layout);
  }

  /** The bytes of {@code in} that lie in none of these gaps. */
  public static InputStream leaveOut(List<Gap> gaps, InputStream in) {
    return new BulkInputStream() {
      private int passed;
      private long position;

      @Override
      public int read(byte[] into, int from, int length) throws IOException {
        int count = in.read(into, from, (int) upToNextGap(length));
        position += Math.max(count, 0);
        return count;
      }

      @Override
      public long skip(long length) throws IOException {
        long count = in.skip(upToNextGap(length));
        position += count;
        return count;
      }

      @Override
      public void close() throws IOException {
        in.close();
      }

      private long upToNextGap(long most) throws IOException {
        while (passed < gaps.size() && gaps.get(passed).from() == position) {
          in.skipNBytes(gaps.get(passed).bytes());
          position = gaps.get(passed++).to();
        }
        return passed < gaps.size() ? Math.min(most, gaps.get(passed).from() - position) : most;
      }
    };
  }

  /** Joins gaps that touch. */
  private static void append(Gap gap, List<Gap> all) {
    Gap last = all.isEmpty() ? null : all.get(all.size() - 1);
    if (last != null && last.to() == gap.from()) {
      all.set(all.size() - 1, new Gap(last.from(), gap.to(), last.rows() + gap.rows()));
    } else {
      all.add(gap);
    }
  }
}

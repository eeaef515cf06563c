package dev.medallion.runtime.progress;

import java.util.Comparator;

/**
 * The end of one scan of one source. Later ends compare greater.
 *
 * <p>One number can end twice. When a run is killed while another source is still in scan 7, the
 * next run goes on with scan 7 for every source, so {@code arrivals} tells the two ends apart.
 *
 * @param scan the {@code _scan} of its rows, if it had any
 * @param arrivals how many rows the source had given by then, which is the last row's {@code
 *     _arrival}
 */
public record ScanEnd(long scan, long arrivals) implements Comparable<ScanEnd> {
  /** Before a source's first scan. */
  public static final ScanEnd NONE = new ScanEnd(0, 0);

  private static final Comparator<ScanEnd> ORDER =
      Comparator.comparingLong(ScanEnd::arrivals).thenComparingLong(ScanEnd::scan);

  @Override
  public int compareTo(ScanEnd other) {
    return ORDER.compare(this, other);
  }
}

package dev.medallion.operators.internal.dedup;

import dev.medallion.operators.internal.key.Fingerprint;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The older part of the log of fingerprints, indexed on disk: sorted runs behind one filter. */
final class SpilledFingerprints implements Closeable {
  private static final String FILTER = "filter.v2";
  private static final int RUNS_IN_A_MERGE = 4;

  /** A longer merge would keep the open transaction waiting too long. */
  private static final long LARGEST_MERGE = 64_000_000;

  private final Path folder;
  private final int mostLineBits;
  private final List<SortedRun> runs = new ArrayList<>();
  private @Nullable BloomFilter filter;

  /** Keeps the runs that cover the log from its start with no gap, and deletes all else. */
  SpilledFingerprints(Path folder, int mostLineBits, Predicate<LogPosition> isInLog)
      throws IOException {
    this.folder = Files.createDirectories(folder);
    this.mostLineBits = mostLineBits;
    for (SortedRun run : wholeRuns()) {
      if (run.start() == end().count() && isInLog.test(run.end())) {
        runs.add(run);
      } else {
        discard(run);
      }
    }
    if (!runs.isEmpty()) {
      filter = openFilter(lineBitsAt(end()));
    }
  }

  /** How much of the log is here. */
  LogPosition end() {
    return runs.isEmpty() ? LogPosition.START : runs.get(runs.size() - 1).end();
  }

  boolean contains(long high, long low) throws IOException {
    if (filter == null || !filter.mayContain(high)) {
      return false;
    }
    for (SortedRun run : runs) {
      if (run.contains(high, low)) {
        return true;
      }
    }
    return false;
  }

  /** The second half of some fingerprint with this first half, or 0. */
  long lowOf(long high) throws IOException {
    long low = 0;
    if (filter != null && filter.mayContain(high)) {
      for (int i = 0; i < runs.size() && low == 0; i++) {
        low = runs.get(i).lowOf(high);
      }
    }
    return low;
  }

  /** Takes over the fingerprints between {@link #end()} and the new end. */
  void spill(RecentFingerprints recent, LogPosition newEnd) throws IOException {
    // The new run may yet be rolled back. Merging before it comes keeps that from spoiling others.
    while (lastRunsAreOneTier()) {
      mergeLastRuns();
    }
    if (filter == null || filter.lineBits() != lineBitsAt(newEnd)) {
      filter = openFilter(lineBitsAt(newEnd));
    }
    try (SortedRun.Writer run = new SortedRun.Writer(folder)) {
      recent.drainTo(run, filter);
      runs.add(run.finish(end().count(), newEnd));
    }
    filter.seal(newEnd);
  }

  @Override
  public void close() throws IOException {
    for (SortedRun run : runs) {
      run.close();
    }
  }

  /**
   * By start, and the longest first, since a merge may have ended before its parts were deleted.
   */
  private List<SortedRun> wholeRuns() throws IOException {
    List<SortedRun> found = new ArrayList<>();
    try (Stream<Path> files = Files.list(folder)) {
      for (Path file : files.filter(each -> !each.endsWith(FILTER)).toList()) {
        SortedRun run = SortedRun.open(file);
        if (run == null) {
          Files.delete(file);
        } else {
          found.add(run);
        }
      }
    }
    found.sort(Comparator.comparingLong(SortedRun::start).thenComparingLong(run -> -run.size()));
    return found;
  }

  private int lineBitsAt(LogPosition end) {
    return Math.min(mostLineBits, BloomFilter.lineBitsFor(end.count()));
  }

  /** A filter that was written at another size has its seal elsewhere, so it is filled anew. */
  private BloomFilter openFilter(int lineBits) throws IOException {
    BloomFilter opened = new BloomFilter(folder.resolve(FILTER), lineBits);
    if (!opened.isSealedAt(end())) {
      opened.clear();
      for (SortedRun run : runs) {
        for (SortedRun.Cursor each = run.cursor(); each.advance(); ) {
          opened.add(each.high);
        }
      }
      opened.seal(end());
    }
    return opened;
  }

  private boolean lastRunsAreOneTier() {
    if (runs.size() < RUNS_IN_A_MERGE) {
      return false;
    }
    SortedRun oldest = runs.get(runs.size() - RUNS_IN_A_MERGE);
    return oldest.size() < 2 * runs.get(runs.size() - 1).size()
        && end().count() - oldest.start() <= LARGEST_MERGE;
  }

  private void mergeLastRuns() throws IOException {
    List<SortedRun> last = runs.subList(runs.size() - RUNS_IN_A_MERGE, runs.size());
    List<SortedRun.Cursor> open = new ArrayList<>();
    for (SortedRun run : last) {
      SortedRun.Cursor cursor = run.cursor();
      cursor.advance();
      open.add(cursor);
    }
    SortedRun merged;
    try (SortedRun.Writer writer = new SortedRun.Writer(folder)) {
      while (!open.isEmpty()) {
        SortedRun.Cursor least = open.get(0);
        for (int i = 1; i < open.size(); i++) {
          SortedRun.Cursor other = open.get(i);
          if (Fingerprint.compare(other.high, other.low, least.high, least.low) < 0) {
            least = other;
          }
        }
        writer.add(least.high, least.low);
        if (!least.advance()) {
          open.remove(least);
        }
      }
      merged = writer.finish(last.get(0).start(), end());
    }
    for (SortedRun run : last) {
      discard(run);
    }
    last.clear();
    runs.add(merged);
  }

  private static void discard(SortedRun run) throws IOException {
    run.close();
    Files.delete(run.path());
  }
}

package dev.medallion.watcher.read;

import static java.util.Objects.requireNonNull;

import dev.medallion.runtime.internal.MemoryBudget;
import dev.medallion.watcher.read.TextFile.Continuation;
import dev.medallion.watcher.read.TextFile.Cursor;
import dev.medallion.watcher.read.internal.BulkInputStream;
import dev.medallion.watcher.read.internal.Gaps.Gap;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The bytes of a large text file for its survey, less the chunks that cannot change the outcome.
 *
 * <p>What a value shows depends on those before it, so a survey goes through the rows in order. But
 * after the first few thousand, hardly any shows something new. Other threads therefore try each
 * chunk on a copy of the evidence. It is left out if the copy learns nothing, and no row in or near
 * it could be other than data. The survey reads all else itself.
 *
 * <p>A chunk starts with a row if the one before it does, and parses to its end. So from the first
 * that fails, nothing more is left out.
 */
final class ChunkSkipper extends BulkInputStream {
  private static final int MOST_BYTES_AHEAD = 16 << 20;

  /** After so many chunks in a row that the survey must read, trying more is taken for a waste. */
  private static final int PATIENCE = 128;

  /** With more, the copies of the evidence take more time and heap than the chunks' few rows. */
  private static final int MOST_COLUMNS = 1_000;

  /** The state of the survey at one moment, which no thread changes. */
  private record Baseline(List<Object> learned, TextEvidence evidence, Continuation cursors) {}

  /** What became of a chunk that was tried on a baseline. */
  private record Trial(long rows, boolean isAllData, boolean teaches) {}

  private record Ahead(Chunk chunk, ReadTask<Trial> trial) {}

  private final SplittableFile file;
  private final Settings settings;
  private final TextEvidence evidence;
  private final ChunkCutter cutter;
  private final long margin;
  private final List<Ahead> ahead = new ArrayList<>();
  private final MemoryBudget.Allowance memory = MemoryBudget.PROCESS.allow(MOST_BYTES_AHEAD);
  private final List<SkippedChunk> skipped = new ArrayList<>();
  private InputStream current = InputStream.nullInputStream();
  private boolean hasGivenUp;
  private @Nullable Cursor surveying;
  private @Nullable Cursor ofFirstChunk;
  private @Nullable Baseline baseline;

  /** Of all chunks that have been given or left out. */
  private long bytes;

  private long rows;

  /** No later row so far has taught the baseline anything, or may be other than data. */
  private long lastNotableRow;

  private int keptInARow;

  /** {@code evidence} is the survey's, which must add each row that it reads. */
  ChunkSkipper(SplittableFile file, TextEvidence evidence, Settings settings) throws IOException {
    this.file = file;
    this.settings = settings;
    this.evidence = evidence;
    this.cutter = new ChunkCutter(file, settings.chunkBytes());
    this.margin = RowScreen.reach(settings);
  }

  /** The survey's cursor. Closing it closes this. */
  Cursor cursor() throws IOException {
    surveying = file.open(this);
    return surveying;
  }

  /** It grows as the cursor goes on. */
  List<SkippedChunk> skipped() {
    return skipped;
  }

  @Override
  public int read(byte[] into, int from, int length) throws IOException {
    int count = current.read(into, from, length);
    while (count < 0 && !hasGivenUp) {
      Chunk next;
      try {
        next = ofFirstChunk == null ? first() : nextToKeep();
      } catch (Refusal leftToTheSurvey) {
        next = null;
      }
      current = next == null ? giveUp() : next.open();
      count = current.read(into, from, length);
    }
    return count;
  }

  @Override
  public void close() throws IOException {
    ahead.forEach(each -> each.trial().cancel());
    memory.clear();
    cutter.close();
  }

  /** It has the header, so only a cursor for the whole file can count its rows. */
  private @Nullable Chunk first() throws IOException {
    Chunk chunk = cutter.next();
    if (chunk != null) {
      try (Cursor cursor = file.open(chunk.open())) {
        ofFirstChunk = cursor;
        while (cursor.next() != null) {
          rows++;
        }
      } catch (Refusal leftToTheSurvey) {
        rows = 0;
      }
      bytes = chunk.length();
      keptInARow = rows == 0 ? PATIENCE : 1;
    }
    return chunk;
  }

  /** The next chunk that the survey must read. Null if it is to read all the rest. */
  private @Nullable Chunk nextToKeep() throws Refusal, IOException {
    if (keptInARow++ >= PATIENCE
        || evidence.columns().size() > MOST_COLUMNS
        || evidence.restsOnCounts()) {
      return null;
    }
    Baseline now = currentBaseline();
    while (true) {
      while (ahead.size() < 2 * ReadTask.THREADS + 1 && cutMore(now)) {}
      if (ahead.isEmpty()) {
        return null;
      }
      Trial trial = ahead.get(0).trial().result();
      boolean isNotable = trial.teaches() || !trial.isAllData();
      // The survey lags behind its bytes, and must have seen all that could change the baseline.
      boolean skips =
          !isNotable
              && rows - lastNotableRow >= margin
              && evidence.lastRow() >= lastNotableRow
              && isFollowedByData(now);
      Chunk chunk = ahead.remove(0).chunk();
      memory.add(-chunk.bytes().length);
      if (skips) {
        Gap gap = new Gap(bytes, bytes + chunk.length(), trial.rows());
        skipped.add(new SkippedChunk(gap, rows, now.cursors()));
        keptInARow = 0;
      }
      bytes += chunk.length();
      rows += trial.rows();
      lastNotableRow = isNotable ? rows : lastNotableRow;
      if (!skips) {
        return chunk;
      }
    }
  }

  /** If the survey has learned something, the chunks ahead are tried again. */
  private Baseline currentBaseline() {
    // With chunks smaller than its buffers, the survey's cursor has not got to the header yet.
    Cursor cursor = requireNonNull(evidence.lastRow() > 0 ? surveying : ofFirstChunk);
    List<Object> learned = List.of(evidence.learned(), cursor.learned());
    if (baseline == null || !baseline.learned().equals(learned)) {
      baseline = new Baseline(learned, evidence.copy(), cursor.continuation());
      lastNotableRow = rows;
      for (int left = ahead.size(); left > 0; left--) {
        Ahead stale = ahead.remove(0);
        stale.trial().cancel();
        startTrial(stale.chunk(), baseline);
      }
    }
    return baseline;
  }

  /** Whether a margin of rows that are surely data follows the first chunk ahead. */
  private boolean isFollowedByData(Baseline now) throws Refusal, IOException {
    long following = 0;
    for (int index = 1; following < margin; index++) {
      if (index == ahead.size() && !cutMore(now)) {
        return false;
      }
      Trial trial = ahead.get(index).trial().result();
      if (!trial.isAllData()) {
        return false;
      }
      following += trial.rows();
    }
    return true;
  }

  private boolean cutMore(Baseline now) throws IOException {
    Chunk chunk = memory.isFull() && ahead.size() > 1 ? null : cutter.next();
    if (chunk != null) {
      memory.add(chunk.bytes().length);
      startTrial(chunk, now);
    }
    return chunk != null;
  }

  private void startTrial(Chunk chunk, Baseline on) {
    ahead.add(new Ahead(chunk, ReadTask.start(() -> tryOut(chunk, on))));
  }

  private Trial tryOut(Chunk chunk, Baseline on) throws Refusal, IOException {
    TextEvidence copy = on.evidence().copy();
    try (Cursor cursor = on.cursors().open(chunk)) {
      List<Object> before = List.of(copy.learned(), cursor.learned());
      RowScreen.Sieve sieve = file.isGrid() ? new RowScreen.Sieve(cursor.header(), settings) : null;
      long count = 0;
      for (Fields row = cursor.next(); row != null; row = cursor.next()) {
        copy.add(row, ++count);
        if (sieve != null) {
          sieve.add(row);
        }
      }
      boolean teaches = !before.equals(List.of(copy.learned(), cursor.learned()));
      return new Trial(count, sieve == null || sieve.isAllData(), teaches);
    }
  }

  /** All the bytes that are left. */
  private InputStream giveUp() {
    hasGivenUp = true;
    List<InputStream> rest = new ArrayList<>();
    for (Ahead each : ahead) {
      each.trial().cancel();
      rest.add(each.chunk().open());
    }
    ahead.clear();
    memory.clear();
    rest.add(cutter.rest());
    return new SequenceInputStream(Collections.enumeration(rest));
  }
}

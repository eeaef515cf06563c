package dev.medallion.watcher.read;

import java.util.List;

/** Gives the rows of a cursor that leaves chunks out the numbers that they have in the file. */
final class RowNumbers {
  private final List<SkippedChunk> skipped;
  private int passed;
  private long last;

  /** {@code skipped} may grow meanwhile, as long as it is ahead of the rows. */
  RowNumbers(List<SkippedChunk> skipped) {
    this.skipped = skipped;
  }

  long next() {
    while (passed < skipped.size() && skipped.get(passed).rowsBefore() == last) {
      last += skipped.get(passed++).gap().rows();
    }
    return ++last;
  }
}

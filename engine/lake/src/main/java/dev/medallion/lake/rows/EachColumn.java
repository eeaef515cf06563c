package dev.medallion.lake.rows;

import java.io.IOException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** How the same work is done for each column of a row group. */
enum EachColumn {
  /** One after another, on the caller's thread. */
  IN_TURN,

  /**
   * On idle cores too. It is for rewriting files, which a small change to a large table waits for.
   */
  SIDE_BY_SIDE;

  @FunctionalInterface
  interface Work {
    void doFor(int column) throws IOException;
  }

  /** Returns, or throws the first failure, only once no column's work is under way. */
  void run(int columns, Work work) throws IOException {
    AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();
    IntStream all = IntStream.range(0, columns);
    (this == SIDE_BY_SIDE ? all.parallel() : all)
        .forEach(
            column -> {
              try {
                if (failure.get() == null) {
                  work.doFor(column);
                }
              } catch (IOException | RuntimeException | Error e) {
                failure.compareAndSet(null, e);
              }
            });
    Throwable first = failure.get();
    if (first instanceof IOException e) {
      throw e;
    }
    if (first instanceof RuntimeException e) {
      throw e;
    }
    if (first instanceof Error e) {
      throw e;
    }
  }
}

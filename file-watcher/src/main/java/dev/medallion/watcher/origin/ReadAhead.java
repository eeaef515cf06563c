package dev.medallion.watcher.origin;

import dev.medallion.runtime.internal.MemoryBudget;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/**
 * Downloads the next few small objects in parallel, since their cost is mostly the round trip. They
 * go to disk, but count against the memory budget because a store's client may hold a whole one on
 * the heap.
 */
final class ReadAhead implements AutoCloseable {
  private static final int AHEAD = 8;
  private static final long SMALL = 8 << 20;

  /** Copies one object to this machine. */
  interface Fetcher {
    Path fetch(SeenFile file) throws IOException;
  }

  private final Fetcher fetcher;
  private final Deque<SeenFile> expected = new ArrayDeque<>();
  private final Map<SeenFile, Future<Path>> started = new HashMap<>();
  private final MemoryBudget.Allowance memory;
  private final ExecutorService threads = Workers.pool("file-watcher-download");

  ReadAhead(Fetcher fetcher, MemoryBudget budget) {
    this.fetcher = fetcher;
    this.memory = budget.allow(AHEAD * SMALL);
  }

  /** Forgets the files that were expected before, and has {@code discard} remove their copies. */
  synchronized void expect(List<SeenFile> files, Runnable discard) {
    started.values().forEach(download -> download.cancel(true));
    started.clear();
    memory.clear();
    discard.run();
    expected.clear();
    files.stream().filter(file -> file.stamp().size() <= SMALL).forEach(expected::add);
  }

  Path fetch(SeenFile file) throws IOException {
    Future<Path> download = take(file);
    return download == null ? fetcher.fetch(file) : Workers.result(download);
  }

  private synchronized @Nullable Future<Path> take(SeenFile file) {
    while (started.size() < AHEAD && !memory.isFull() && !expected.isEmpty()) {
      SeenFile next = expected.remove();
      memory.add(next.stamp().size());
      started.put(next, threads.submit(() -> fetcher.fetch(next)));
    }
    Future<Path> download = started.remove(file);
    if (download != null) {
      memory.add(-file.stamp().size());
    }
    return download;
  }

  @Override
  public synchronized void close() {
    expect(List.of(), () -> {});
    threads.shutdownNow();
  }
}

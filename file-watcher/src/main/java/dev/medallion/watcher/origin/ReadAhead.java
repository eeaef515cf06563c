package dev.medallion.watcher.origin;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;

/**
 * Downloads the next few small objects side by side, since for those the round trip is the cost.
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
  private final Map<SeenFile, Future<Path>> started = new ConcurrentHashMap<>();
  private final ExecutorService threads = Workers.pool("file-watcher-download");

  ReadAhead(Fetcher fetcher) {
    this.fetcher = fetcher;
  }

  /** Forgets the files that were expected before, and has {@code discard} remove their copies. */
  synchronized void expect(List<SeenFile> files, Runnable discard) {
    started.values().forEach(download -> download.cancel(true));
    started.clear();
    discard.run();
    expected.clear();
    files.stream().filter(file -> file.stamp().size() <= SMALL).forEach(expected::add);
  }

  Path fetch(SeenFile file) throws IOException {
    topUp();
    Future<Path> download = started.remove(file);
    return download == null ? fetcher.fetch(file) : Workers.result(download);
  }

  private synchronized void topUp() {
    while (started.size() < AHEAD && !expected.isEmpty()) {
      SeenFile next = expected.remove();
      started.put(next, threads.submit(() -> fetcher.fetch(next)));
    }
  }

  @Override
  public void close() {
    threads.shutdownNow();
  }
}

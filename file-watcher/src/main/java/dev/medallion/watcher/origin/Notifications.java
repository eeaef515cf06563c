package dev.medallion.watcher.origin;

import static java.nio.file.StandardWatchEventKinds.ENTRY_CREATE;
import static java.nio.file.StandardWatchEventKinds.ENTRY_DELETE;
import static java.nio.file.StandardWatchEventKinds.OVERFLOW;

import dev.medallion.runtime.kafka.Waiting;
import java.io.IOException;
import java.nio.file.Path;
import java.nio.file.WatchEvent;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** The operating system's notifications of changes in one source's folders. */
final class Notifications implements AutoCloseable {
  /**
   * How long to wait for more events, so that a file's creation and its first write are seen
   * together.
   */
  private static final Duration GATHERING = Duration.ofMillis(10);

  /** More changes than this, while the source is busy, are left to a listing. */
  private static final int MOST_PATHS = 4096;

  /**
   * What has happened since the last call.
   *
   * @param lost whether there was more than could be kept, or a watched folder has gone
   */
  record Changes(Set<Path> created, Set<Path> modified, Set<Path> deleted, boolean lost) {}

  private final SharedWatchService.Subscriber subscriber = this::accept;
  private final Set<Path> watched = new HashSet<>();
  private final Set<Path> created = new HashSet<>();
  private final Set<Path> modified = new HashSet<>();
  private final Set<Path> deleted = new HashSet<>();
  private final SharedWatchService service;
  private boolean lost;
  private CompletableFuture<Void> nextChange = new CompletableFuture<>();

  Notifications() throws IOException {
    service = SharedWatchService.join(subscriber);
  }

  void watch(Path folder) throws IOException {
    service.watch(folder, subscriber);
    synchronized (this) {
      watched.add(folder);
    }
  }

  /** Completes when {@link #await} has something to report. It replaces any earlier one. */
  synchronized CompletableFuture<Void> nextChange() {
    nextChange = hasChanges() ? CompletableFuture.completedFuture(null) : new CompletableFuture<>();
    return nextChange;
  }

  Changes await(Duration longest) {
    if (awaitAny(longest)) {
      Waiting.pause(GATHERING);
    }
    synchronized (this) {
      Changes changes =
          new Changes(Set.copyOf(created), Set.copyOf(modified), Set.copyOf(deleted), lost);
      deleted.clear();
      created.clear();
      modified.clear();
      lost = false;
      return changes;
    }
  }

  /** The files written since the last {@link #await}, which the next one reports too. */
  Set<Path> modifiedMeanwhile() {
    if (awaitAny(GATHERING)) {
      Waiting.pause(GATHERING);
    }
    synchronized (this) {
      return Set.copyOf(modified);
    }
  }

  @Override
  public void close() throws IOException {
    service.leave(subscriber);
  }

  private synchronized boolean awaitAny(Duration longest) {
    long deadline = System.nanoTime() + longest.toNanos();
    try {
      while (!hasChanges() && deadline - System.nanoTime() > 0) {
        TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
      }
    } catch (InterruptedException e) {
      throw Waiting.interrupted(e);
    }
    return hasChanges();
  }

  private boolean hasChanges() {
    return lost || !created.isEmpty() || !modified.isEmpty() || !deleted.isEmpty();
  }

  private void accept(Path folder, List<WatchEvent<?>> events, boolean stillWatched) {
    CompletableFuture<Void> awaited;
    synchronized (this) {
      events.forEach(event -> note(folder, event));
      lost |= !stillWatched;
      awaited = nextChange;
      notifyAll();
      if (!hasChanges()) {
        return;
      }
    }
    awaited.complete(null);
  }

  private void note(Path folder, WatchEvent<?> event) {
    if (event.kind().equals(OVERFLOW)
        || created.size() + modified.size() + deleted.size() >= MOST_PATHS) {
      lost = true;
    } else if (event.kind().equals(ENTRY_DELETE)) {
      Path gone = folder.resolve((Path) event.context());
      deleted.add(gone);
      // Nothing is told of the files in a folder that is moved away.
      lost |= watched.remove(gone);
    } else {
      (event.kind().equals(ENTRY_CREATE) ? created : modified)
          .add(folder.resolve((Path) event.context()));
    }
  }
}

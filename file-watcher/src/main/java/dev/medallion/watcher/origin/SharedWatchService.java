package dev.medallion.watcher.origin;

import static java.nio.file.StandardWatchEventKinds.ENTRY_CREATE;
import static java.nio.file.StandardWatchEventKinds.ENTRY_DELETE;
import static java.nio.file.StandardWatchEventKinds.ENTRY_MODIFY;

import java.io.IOException;
import java.nio.file.ClosedWatchServiceException;
import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.nio.file.WatchEvent;
import java.nio.file.WatchKey;
import java.nio.file.WatchService;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One watch service for all sources of a process. Each would take a thread, and Linux allows a user
 * only 128 by default. Several sources may watch the same folder. Thread-safe.
 */
final class SharedWatchService {
  /** Hears of a folder's events on the service's thread, so it must be brief. */
  interface Subscriber {
    void changed(Path folder, List<WatchEvent<?>> events, boolean stillWatched);
  }

  private static @Nullable SharedWatchService current;

  private final WatchService service = FileSystems.getDefault().newWatchService();
  private final Set<Subscriber> subscribers = new HashSet<>();

  /** A folder that is renamed keeps its key, so this has the path under which it was last added. */
  private final Map<WatchKey, Map<Subscriber, Path>> folders = new HashMap<>();

  private SharedWatchService() throws IOException {}

  /** The service runs until each of its subscribers has called {@link #leave}. */
  static synchronized SharedWatchService join(Subscriber subscriber) throws IOException {
    if (current == null) {
      current = new SharedWatchService();
      Thread thread = new Thread(current::dispatch, "file-notifications");
      thread.setDaemon(true);
      thread.start();
    }
    current.subscribers.add(subscriber);
    return current;
  }

  static synchronized int subscribers() {
    return current == null ? 0 : current.subscribers.size();
  }

  synchronized void watch(Path folder, Subscriber subscriber) throws IOException {
    WatchKey key = folder.register(service, ENTRY_CREATE, ENTRY_MODIFY, ENTRY_DELETE);
    folders.computeIfAbsent(key, unused -> new HashMap<>()).put(subscriber, folder);
  }

  void leave(Subscriber subscriber) throws IOException {
    synchronized (SharedWatchService.class) {
      if (subscribers.remove(subscriber) && subscribers.isEmpty()) {
        current = null;
        service.close();
      }
    }
    synchronized (this) {
      folders.forEach(
          (key, watchers) -> {
            if (watchers.remove(subscriber) != null && watchers.isEmpty()) {
              key.cancel();
            }
          });
      folders.values().removeIf(Map::isEmpty);
    }
  }

  private void dispatch() {
    try {
      while (true) {
        WatchKey key = service.take();
        List<WatchEvent<?>> events = key.pollEvents();
        boolean valid = key.reset();
        watchersOf(key, valid).forEach((each, folder) -> each.changed(folder, events, valid));
      }
    } catch (ClosedWatchServiceException | InterruptedException lastHasLeft) {
      // Nobody is left to tell.
    }
  }

  private synchronized Map<Subscriber, Path> watchersOf(WatchKey key, boolean valid) {
    Map<Subscriber, Path> watchers = valid ? folders.get(key) : folders.remove(key);
    return watchers == null ? Map.of() : Map.copyOf(watchers);
  }
}

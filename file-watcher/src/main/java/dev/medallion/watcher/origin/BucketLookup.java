package dev.medallion.watcher.origin;

import static dev.medallion.watcher.origin.internal.LoggedFolder.DELTA_LOG;
import static dev.medallion.watcher.origin.internal.LoggedFolder.SPARK_LOG;

import dev.medallion.pipeline.BronzeTable.MovedFiles;
import dev.medallion.runtime.storage.Store;
import dev.medallion.runtime.storage.internal.events.ObjectEvent;
import dev.medallion.watcher.origin.BucketListing.Selection;
import dev.medallion.watcher.origin.Origin.Listener;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import java.util.regex.Pattern;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Looks at the objects that events name, and says of them just what a listing would. */
record BucketLookup(BucketListing listing, MovedFiles movedFiles) {
  private static final Logger LOG = LoggerFactory.getLogger(BucketLookup.class);
  private static final int AT_ONCE = 8;

  /** A server may answer for a.csv when it is asked for /a.csv, so only a listing can be sure. */
  private static final Pattern MAY_BE_RESPELT = Pattern.compile("^/|//|\\\\|\\.(/|$)|\\p{Cntrl}");

  /** False, with nothing told, if only a listing can say what the events mean. */
  boolean look(Collection<ObjectEvent> events, Listener listener) {
    Selection selection = listing.selection().orElse(null);
    if (selection == null) {
      return false;
    }
    String root = selection.key("");
    Set<String> paths = new TreeSet<>();
    for (ObjectEvent event : events) {
      String key = event.key();
      if (listing.place().isLogAbove(key) || (event.folder() && root.startsWith(key + "/"))) {
        return false;
      }
      if (key.startsWith(root)) {
        String path = key.substring(root.length());
        // A Delta table's version may be waiting for this very file, as when the table is copied.
        if (listing.isInTable(path) || listing.isLog(event.folder() ? path + "/" : path)) {
          return false;
        }
        Glob glob = selection.glob();
        if (event.folder() ? glob.entersFolder(path) : glob.takesFile(path)) {
          // To follow a move, the old name must be known to be gone, and its event may be late.
          if (event.folder()
              || movedFiles == MovedFiles.FOLLOW
              || MAY_BE_RESPELT.matcher(path).find()) {
            return false;
          }
          paths.add(path);
        }
      }
    }
    try {
      return look(selection, paths, listener);
    } catch (IOException e) {
      // If the bucket itself is at fault, the listing reports that.
      LOG.info("Listing, since an object could not be looked at: {}", e.getMessage());
      return false;
    }
  }

  private boolean look(Selection selection, Set<String> paths, Listener listener)
      throws IOException {
    Set<String> logs = new TreeSet<>();
    paths.forEach(path -> addSignsOfNewLogs(path, selection.glob(), logs));
    Map<String, Store.Entry> found = stat(paths);
    if (!stat(logs).isEmpty()) {
      return false;
    }
    for (String path : paths) {
      Store.Entry entry = found.get(path);
      if (entry == null) {
        listener.gone(path);
      } else {
        listing.report(path, entry, listener);
      }
    }
    return true;
  }

  /**
   * The file may belong to a Delta table or a Spark sink that has begun since the last listing, and
   * whose log's event is late. One of these paths then exists.
   */
  private void addSignsOfNewLogs(String path, Glob glob, Set<String> signs) {
    if (listing.isInSink(path)) {
      return;
    }
    int end = 0;
    do {
      String folder = path.substring(0, end);
      if ((path.endsWith(".parquet") || path.endsWith(".bin")) && glob.mayTakeParquetIn(folder)) {
        for (String name : List.of("00000000000000000000.json", "_last_checkpoint")) {
          signs.add(folder + DELTA_LOG + "/" + name);
        }
      }
      if (path.startsWith("part-", path.lastIndexOf('/') + 1)) {
        signs.add(folder + SPARK_LOG + "/0");
      }
      end = path.indexOf('/', end) + 1;
    } while (end > 0);
  }

  /** Those of the paths that exist. Several are asked for at a time. */
  private Map<String, Store.Entry> stat(Set<String> paths) throws IOException {
    record Request(String path, Future<Optional<Store.Entry>> answer) {}
    Map<String, Store.Entry> found = new HashMap<>();
    Deque<String> waiting = new ArrayDeque<>(paths);
    Deque<Request> sent = new ArrayDeque<>();
    ExecutorService threads = Workers.pool("file-watcher-lookup");
    try {
      while (!waiting.isEmpty() || !sent.isEmpty()) {
        while (!waiting.isEmpty() && sent.size() < AT_ONCE) {
          String path = waiting.remove();
          sent.add(
              new Request(path, threads.submit(() -> listing.store().stat(listing.key(path)))));
        }
        Request first = sent.remove();
        Workers.result(first.answer()).ifPresent(entry -> found.put(first.path(), entry));
      }
    } finally {
      threads.shutdownNow();
    }
    return found;
  }
}
